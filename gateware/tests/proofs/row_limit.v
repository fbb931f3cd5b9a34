// Between two changes of the row address, at most LIMIT + 2 clocks are lit.
module proof(input clock, input locked, output covered);
    localparam LIMIT = 1 << `ROW_LIMIT_BITS;
    wire [3:0] lit;
    wire [7:0] row;
    wire [`ROW_LIMIT_BITS:0] exposure;
    controller dut(
        .clock(clock), .locked(locked), .lit(lit), .row(row),
        .\core.guard.exposure$q (exposure)
    );

    // The first row starts with any share of its limit used, so that a short trace reaches the end.
    reg first = 1, was_lit = 0;
    reg [7:0] last_row = 0;
    reg [`ROW_LIMIT_BITS:0] counted = 0;
    wire moved = row != last_row;
    wire [`ROW_LIMIT_BITS:0] earlier = first ? exposure : moved ? 0 : counted;
    wire [`ROW_LIMIT_BITS:0] lit_clocks = earlier + (|lit ? 1 : 0);
    always @(posedge clock) begin
        first <= 0;
        was_lit <= |lit;
        last_row <= row;
        counted <= lit_clocks;
    end

    always @* begin
        if (first) assume(exposure < LIMIT);
        assert(lit_clocks <= LIMIT + 2);
`ifdef INDUCTION
        assert(exposure <= LIMIT);
        if (!moved && exposure < LIMIT) assert(earlier == exposure + (was_lit ? 1 : 0));
`endif
    end

    // The bound is exact.
    assign covered = lit_clocks == LIMIT + 2;
endmodule
