// The controller with its ports packed as `engine/mod.rs` describes. Each change of `phase` is one
// whole clock, so a tick costs the simulator one evaluation and not two.
module board (
    input phase,
    input [18:0] inputs,
    output [50:0] outputs
);
    reg seen = 0;
    wire clock = phase != seen;
    always @(posedge clock) seen <= phase;

    chainlight_controller controller (
        .clock(clock), .sdo(inputs[15:0]), .rx(inputs[16]), .locked(inputs[17]), .in_reset(),
        .sdi(outputs[15:0]), .row(outputs[23:16]), .lit(outputs[27:24]), .clk(outputs[28]),
        .le(outputs[29]), .bias(outputs[30]), .tx_low(outputs[31]), .link_led(outputs[32]),
        .error_led(outputs[33]), .sync(outputs[44:34]), .clk_b(outputs[45]), .clk_late(outputs[46]),
        .clk_b_late(outputs[47]), .from_flash(inputs[18]), .flash_select(outputs[48]),
        .flash_clock(outputs[49]), .to_flash(outputs[50]));
endmodule
