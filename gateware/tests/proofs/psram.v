// The link LED is on pin 37, which also selects the PSRAM of an iCEBreaker v1.1a. It is off while the
// flash is selected, and for a clock before and after.
module proof(input clock, input locked, output covered);
    wire select, led, is_idle;
    wire [2:0] state;
    chainlight_controller dut(
        .clock(clock), .locked(locked), .flash_select(select), .link_led(led),
        .\core.standalone$0.reader.state$q (state),
        .\core.standalone$0.reader.is_idle$q (is_idle)
    );

    reg was_selected = 0, was_on = 0, has_been_on = 0;
    always @(posedge clock) {was_selected, was_on, has_been_on} <= {select, led, has_been_on || led};

    always @* begin
        if (led) assert(!select && !was_selected);
        if (select) assert(!was_on);
`ifdef INDUCTION
        // The reader is idle in state 0, and recovers in state 7.
        if (is_idle) assert(state == 0 && !was_selected);
        if (state == 0 || state == 7) assert(!select);
`endif
    end

    assign covered = has_been_on && select;
endmodule
