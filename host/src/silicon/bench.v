// Gives `top` one line of inputs.txt in each clock, and prints its pins after the rising edge.
// `+waves=N` writes waves.vcd, and stops after N clocks.
//
// board.vh declares `inputs`, `locked` and a wire for each port, connects `top` to them, and
// defines `PRINT_PINS`.
`timescale 1ns / 1ps

module bench;
    reg clk_12m = 0;
    `include "board.vh"
    integer file, clocks;

    initial begin
        if ($value$plusargs("waves=%d", clocks)) begin
            $dumpfile("waves.vcd");
            $dumpvars;
        end else clocks = -1;
        file = $fopen("inputs.txt", "r");
        while (clocks != 0 && $fscanf(file, "%b", inputs) == 1) begin
            #5 clk_12m = 1;
            #10 `PRINT_PINS;
            clk_12m = 0;
            #5 clocks = clocks - 1;
        end
        $finish;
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
