// Between two changes of the row address, at most LIMIT + 2 clocks are lit.
module proof(input clock, input locked, output covered);
    localparam LIMIT = 1 << `ROW_LIMIT_BITS;
    wire [3:0] lit;
    wire [7:0] row;
    wire [`ROW_LIMIT_BITS:0] guard_count;
    chainlight_controller dut(
        .clock(clock), .locked(locked), .lit(lit), .row(row),
        .\core.engine.guards.guard.row_lit_clocks$q (guard_count)
    );

    // The first row starts with any share of its limit used, so that a short trace reaches the end.
    reg first = 1, was_lit = 0;
    reg [7:0] last_row = 0;
    reg [`ROW_LIMIT_BITS:0] counted = 0;
    wire moved = row != last_row;
    wire [`ROW_LIMIT_BITS:0] earlier = first ? guard_count : moved ? 0 : counted;
    wire [`ROW_LIMIT_BITS:0] lit_clocks = earlier + (|lit ? 1 : 0);
    always @(posedge clock) begin
        first <= 0;
        was_lit <= |lit;
        last_row <= row;
        counted <= lit_clocks;
    end

    always @* begin
        if (first) assume(guard_count < LIMIT);
        assert(lit_clocks <= LIMIT + 2);
`ifdef INDUCTION
        assert(guard_count <= LIMIT);
        if (!moved && guard_count < LIMIT) assert(earlier == guard_count + (was_lit ? 1 : 0));
`endif
    end

    // The bound is exact.
    assign covered = lit_clocks == LIMIT + 2;
endmodule
