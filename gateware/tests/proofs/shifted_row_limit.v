// Behind a row shift register, a row is lit for at most BOUND clocks until the display has been lit
// with that row off. The panel is the one that the setting `RowRegister` describes.
module proof(
    input clock, input locked,
    // What the panel's register and its late outputs hold when the setting is written.
    input [63:0] any_stages, input [63:0] any_stored,
    // What it makes of data or an enable that changes with its clock.
    input late_data, input late_enable,
    // The row to watch is the one that these give in the first clock.
    input [5:0] any_stage, input [1:0] any_bank,
    output covered
);
    localparam LIMIT = 1 << `ROW_LIMIT_BITS;
    localparam BOUND = LIMIT + 10;
    wire [3:0] lit;
    wire [7:0] row, last_row, guard_pins;
    wire [14:0] setting;
    wire [6:0] newest, older;
    wire [2:0] was_lit;
    wire written, restart, has_last_row, on_new_row, clocked, selected, was_unsure;
    wire [`ROW_LIMIT_BITS:0] guard_count;
    chainlight_controller dut(
        .clock(clock), .locked(locked), .lit(lit), .row(row),
        .\core.engine.guards.row_guard$0.row_register$value (setting),
        .\core.engine.guards.row_guard$0.written$q (written),
        .\core.engine.guards.row_guard$0.restart$q (restart),
        .\core.engine.guards.row_guard$0.was_lit$q (was_lit),
        .\core.engine.guards.row_guard$0.has_last_row$q (has_last_row),
        .\core.engine.guards.row_guard$0.last_row$q (last_row),
        .\core.engine.guards.row_guard$0.on_new_row$q (on_new_row),
        .\core.engine.guards.row_guard$0.lit_clocks$q (guard_count),
        .\core.engine.guards.row_guard$0.tracker.pins_1$q (guard_pins),
        .\core.engine.guards.row_guard$0.tracker.clocked$q (clocked),
        .\core.engine.guards.row_guard$0.tracker.newest$q (newest),
        .\core.engine.guards.row_guard$0.tracker.older$q (older),
        .\core.engine.guards.row_guard$0.tracker.selected$q (selected),
        .\core.engine.guards.row_guard$0.tracker.was_unsure$q (was_unsure)
    );
    wire [5:0] last_stage;
    wire [3:0] clocks;
    wire banked, lags, active_low, data_on_c, enabled;
    assign {last_stage, banked, lags, active_low, data_on_c, enabled, clocks} = setting;

    // The panel. A one in `stages` selects a row, whatever level that is on the pins.
    reg first = 1;
    reg [7:0] last_pins = 0;
    reg [63:0] last_stages = 0, last_stored = 0;
    wire [1:0] data = data_on_c ? {row[2], last_pins[2]} : {row[1], last_pins[1]};
    wire [1:0] enable = data_on_c ? {row[1], last_pins[1]} : {row[2], last_pins[2]};
    wire shifts = row[0] && !last_pins[0] && (clocks == 0 || (^enable ? late_enable : enable[0]));
    wire incoming = (^data ? late_data : data[0]) != active_low;
    wire [63:0] old_stages = first || written ? any_stages : last_stages;
    wire [63:0] old_stored = first || written ? any_stored : last_stored;
    wire [63:0] stages = shifts ? {old_stages[62:0], incoming} : old_stages;
    wire [63:0] stored = shifts ? old_stages : old_stored;
    wire [63:0] outputs = lags ? stored : stages;

    // The watched row starts with any share of its limit used, so that a short trace reaches the end.
    reg [7:0] held_row = 0;
    reg [`ROW_LIMIT_BITS:0] counted = 0;
    wire [5:0] stage;
    wire [1:0] bank;
    assign {bank, stage} = first ? {any_bank, any_stage} : held_row;
    wire is_on = stage <= last_stage && outputs[stage] && bank == (banked ? row[4:3] : 0);
    wire [`ROW_LIMIT_BITS:0] earlier = written || !enabled ? 0 : first ? guard_count + 1 : counted;
    wire [`ROW_LIMIT_BITS:0] lit_clocks = lit == 0 ? earlier : is_on ? earlier + 1 : 0;
    always @(posedge clock) begin
        first <= 0;
        last_pins <= row;
        last_stages <= stages;
        last_stored <= stored;
        held_row <= {bank, stage};
        counted <= lit_clocks;
    end

    always @* begin
        // The guard starts as it does at power-on, or as a write to its setting leaves it.
        if (first) assume(guard_count < LIMIT && guard_pins == 0 && was_lit == 0);
        if (first) assume(!has_last_row && !on_new_row && !clocked && !restart);
        if (first && enabled) assume(newest == {1'b0, last_stage} && older == newest && was_unsure);
        assert(lit_clocks <= BOUND);
    end

    // The bound is exact.
    assign covered = lit_clocks == BOUND;

`ifdef INDUCTION
    // The tracker is two clocks behind the pins, `last_row` three, and the count four.
    reg was_written = 0;
    reg [63:0] stages_2 = 0, stored_2 = 0;
    reg [`ROW_LIMIT_BITS:0] counted_2 = 0, counted_3 = 0, counted_4 = 0;
    always @(posedge clock) begin
        was_written <= written;
        stages_2 <= old_stages;
        stored_2 <= old_stored;
        counted_2 <= earlier;
        counted_3 <= written || !enabled ? 0 : first ? earlier : counted_2;
        counted_4 <= written || !enabled ? 0 : first ? earlier : counted_3;
    end
    wire [5:0] newest_stage = last_stage - newest[5:0], older_stage = last_stage - older[5:0];
    wire [63:0] possible = (~64'd1 << last_stage)
        | (newest[6] ? 0 : 64'd1 << newest_stage) | (older[6] ? 0 : ~64'd0 << older_stage);
    wire [5:0] stages_after = last_stage - stage;

    always @* if (enabled && !written && !first) begin
        assert(((lags ? stored_2 : stages_2) & ~possible) == 0);
        if (!newest[6]) assert(newest[5:0] <= last_stage);
        if (!older[6]) assert(!newest[6] && older <= newest);
        if (!was_unsure) assert(stages_2 == {stored_2[62:0], selected});
        assert(counted <= (was_lit[0] ? counted_2 + 1 : counted_2));
        assert(counted_2 <= (was_lit[1] ? counted_3 + 1 : counted_3));
        assert(counted_3 <= (was_lit[2] ? counted_4 + 1 : counted_4));
        if (has_last_row && last_row != {bank, stages_after}) assert(counted_3 == 0);
        if (!has_last_row) assert(counted_3 <= LIMIT + 5);
        if (!restart && guard_count < LIMIT) assert(counted_4 <= guard_count + 1);
        if (was_written) assert(restart && !has_last_row && (counted_2 | counted_3 | counted_4) == 0);
        if (on_new_row && !was_written) assert(!newest[6] && older[6] && !clocked);
    end
`endif
endmodule
