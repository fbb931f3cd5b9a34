// Dark on both sides of a change of row address, and from the clock before LE to the clock after.
module proof(input clock, input locked, output covered);
    wire le;
    wire [3:0] lit;
    wire [7:0] row;
    chainlight_controller dut(.clock(clock), .locked(locked), .le(le), .lit(lit), .row(row));

    reg was_lit = 0, was_le = 0, has_lit = 0, has_moved = 0, has_latched = 0;
    reg [7:0] last_row = 0;
    always @(posedge clock) begin
        was_lit <= |lit;
        was_le <= le;
        last_row <= row;
        has_lit <= has_lit || |lit;
        has_moved <= has_moved || (has_lit && row != last_row);
        has_latched <= has_latched || (has_lit && le);
    end

    always @* begin
        if (row != last_row || le) assert(lit == 0 && !was_lit);
        if (was_le) assert(lit == 0);
    end

    // Light, then a new row and a latch, then light again.
    assign covered = has_moved && has_latched && |lit;
endmodule
