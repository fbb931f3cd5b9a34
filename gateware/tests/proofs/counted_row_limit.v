// Behind the adapter's row counter, a row is lit for at most BOUND clocks until the display has been
// lit with that row off.
module proof(
    input clock, input locked,
    // What the counter holds at power-on, and after a level that is too short or two edges at once.
    input [4:0] any_count,
    // What its outputs give while they ripple.
    input [4:0] any_ripple,
    // The row to watch is the one that this gives in the first clock.
    input [4:0] any_row,
    output covered
);
    localparam LIMIT = 1 << `ROW_LIMIT_BITS;
    localparam BOUND = LIMIT + 6;
    localparam LEAST_CLOCKS = 4;
    wire [3:0] lit;
    wire [7:0] row;
    wire [4:0] guard_row, last_row;
    wire [2:0] steady;
    wire [1:0] guard_pins;
    wire known, has_last_row, on_new_row, was_lit, restart;
    wire [`ROW_LIMIT_BITS:0] guard_count;
    chainlight_controller dut(
        .clock(clock), .locked(locked), .lit(lit), .row(row),
        .\core.engine.guards.counter_guard$0.levels_1$q (guard_pins),
        .\core.engine.guards.counter_guard$0.steady$q (steady),
        .\core.engine.guards.counter_guard$0.known$q (known),
        .\core.engine.guards.counter_guard$0.count$q (guard_row),
        .\core.engine.guards.counter_guard$0.has_last_row$q (has_last_row),
        .\core.engine.guards.counter_guard$0.last_row$q (last_row),
        .\core.engine.guards.counter_guard$0.on_new_row$q (on_new_row),
        .\core.engine.guards.counter_guard$0.was_lit$q (was_lit),
        .\core.engine.guards.counter_guard$0.restart$q (restart),
        .\core.engine.guards.counter_guard$0.lit_clocks$q (guard_count)
    );

    // The counter. Pin 0 is its clock, and pin 1 its reset.
    reg first = 1;
    reg [1:0] last_pins = 0;
    reg [2:0] held = 1;
    reg [4:0] last_count = 0;
    wire [1:0] changed = row[1:0] ^ last_pins;
    wire [2:0] holds = changed != 0 ? 1 : held == LEAST_CLOCKS ? held : held + 1;
    wire [4:0] count =
        first || &changed || (changed != 0 && held < LEAST_CLOCKS) ? any_count
        : row[1] ? (changed == 0 && held == LEAST_CLOCKS ? 0 : any_count)
        : last_pins[1] ? 0
        : changed[0] && !row[0] ? last_count + 1 : last_count;
    wire [4:0] outputs = held < LEAST_CLOCKS ? any_ripple : count;

    // The watched row starts with any share of its limit used, so that a short trace reaches the end.
    reg [4:0] held_row = 0;
    reg [`ROW_LIMIT_BITS:0] counted = 0;
    wire [4:0] watched = first ? any_row : held_row;
    wire [`ROW_LIMIT_BITS:0] earlier = first ? guard_count + 1 : counted;
    wire [`ROW_LIMIT_BITS:0] lit_clocks = lit == 0 ? earlier : outputs == watched ? earlier + 1 : 0;
    always @(posedge clock) begin
        first <= 0;
        last_pins <= row[1:0];
        held <= holds;
        last_count <= count;
        held_row <= watched;
        counted <= lit_clocks;
    end

    always @* begin
        if (first) assume(guard_count < LIMIT);
        assert(lit_clocks <= BOUND);
    end

    // The bound is exact.
    assign covered = lit_clocks == BOUND;

`ifdef INDUCTION
    always @* if (!first) begin
        assert(guard_pins == last_pins && guard_count <= LIMIT);
        assert(held >= 1 && held <= LEAST_CLOCKS && {steady, 1'b1} == ~(4'hF << held));
        if (known && !last_pins[1]) assert(guard_row == last_count);
        if (known && last_pins[1]) assert(guard_row == 0);
        if (has_last_row && last_row != watched) assert(counted == 0);
        if (!has_last_row) assert(counted <= LIMIT + 3);
        if (restart) assert(counted <= 1 && was_lit);
        if (!restart && guard_count < LIMIT) assert(counted <= guard_count + (was_lit ? 2 : 1));
        if (on_new_row) assert(known && steady[2]);
    end
`endif
endmodule
