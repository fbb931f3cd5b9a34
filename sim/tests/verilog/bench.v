// Gives `top` one line of inputs.txt in each clock, and prints a line of its pins: all of them as
// they are after the rising edge, and then the shift clocks as they are after the falling edge.
// Under Icarus, `+waves=N` writes the 256 clocks before clock N to waves.vcd, and stops there.
//
// board.vh declares `locked` and a wire for each port, connects `top`, and defines the macros.
`timescale 1ns / 1ps

`ifdef VERILATOR
module bench (input clk_12m);
`else
module bench;
    reg clk_12m = 0;
    always #10 clk_12m = !clk_12m;
    reg powered = 0;
    initial #1 powered = 1;

    integer last;
    initial if ($value$plusargs("waves=%d", last)) begin
        $dumpfile("waves.vcd");
        if (last > 256) repeat (last - 256) @(posedge clk_12m);
        $dumpvars;
        repeat (256) @(posedge clk_12m);
        $finish;
    end
`endif
    `include "board.vh"

    reg started = 0;
    integer clock = 0;
    reg [`INPUT_BITS - 1:0] lines[0:`CLOCKS - 1];
    initial $readmemb("inputs.txt", lines);
    assign `INPUTS = lines[clock % `CLOCKS];

    always @(posedge clk_12m) begin
        if (started) $display(`SHIFT_CLOCKS);
        started <= 1;
        if (clock == `CLOCKS) $finish;
    end
    always @(negedge clk_12m)
        if (started) begin
            $write(`OUTPUTS);
            clock <= clock + 1;
        end
endmodule

// Passes its input on as the core clock, and is locked when the bench says so.
module SB_PLL40_PAD #(
    parameter FEEDBACK_PATH = "", DIVR = 0, DIVF = 0, DIVQ = 0, FILTER_RANGE = 0
) (
    input PACKAGEPIN,
    input RESETB,
    input BYPASS,
    output PLLOUTGLOBAL,
    output LOCK
);
    assign PLLOUTGLOBAL = RESETB && !BYPASS ? PACKAGEPIN : 1'bx;
    assign LOCK = bench.locked;
endmodule

`ifdef VERILATOR
// The I/O cell in the modes that `top` uses, since yosys's model needs four states.
module SB_IO #(
    parameter [5:0] PIN_TYPE = 0,
    parameter PULLUP = 0
) (
    inout PACKAGE_PIN,
    input INPUT_CLK,
    input OUTPUT_CLK,
    input OUTPUT_ENABLE,
    input D_OUT_0,
    input D_OUT_1,
    output reg D_IN_0 = 0
);
    reg held = 0;
    always @(posedge OUTPUT_CLK) held <= D_OUT_0;
    case (PIN_TYPE)
        6'b000000: always @(posedge INPUT_CLK) D_IN_0 <= PACKAGE_PIN;
        6'b010001: begin : ddr
            reg level = 0;
            always @(posedge OUTPUT_CLK or negedge OUTPUT_CLK) level <= OUTPUT_CLK ? D_OUT_0 : D_OUT_1;
            assign PACKAGE_PIN = level;
        end
        6'b010101: assign PACKAGE_PIN = held;
        6'b011101: assign PACKAGE_PIN = !held;
        6'b100101: assign PACKAGE_PIN = OUTPUT_ENABLE ? held : 1'bz;
        6'b101101: assign PACKAGE_PIN = OUTPUT_ENABLE ? !held : 1'bz;
        default: initial $fatal(1, "SB_IO has no model of PIN_TYPE %b", PIN_TYPE);
    endcase
endmodule
`endif
