`timescale 1ns / 1ps
/* verilator lint_off DECLFILENAME */

// These waivers are for top.v alone, which has 32-bit literals, one `always` for each block, and
// input ports that go to the bidirectional pins of I/O cells.
`ifdef VERILATOR
`verilator_config
lint_off -file "*top.v"
lint_off -rule UNOPTFLAT -file "*top.v"
lint_off -rule ASSIGNIN -file "*top.v"
`verilog
`endif

// Connects `top` to a host and a panel, and exchanges the packets in order. It uses only the ports of `top`.
module bench;
    reg clk_12m = 0;
    initial forever #(1000.0 / 12 / 2) clk_12m = !clk_12m;

    wire uart_rx, uart_tx, led_clk, led_le;
    wire [`DATA_PINS-1:0] led_sdi;

    // The clock and the data of each lane.
    wire [`LANES-1:0] lane_clk, lane_sdi;
`ifdef SECOND_CLOCK
    wire led_clk_b;
    assign lane_clk = {{`DATA_PINS{led_clk_b}}, {`DATA_PINS{led_clk}}};
    assign lane_sdi = {2{led_sdi}};
`elsif ADAPTER
    wire led_row_clk, led_row_reset;
    wire [4:0] row_count;
    assign lane_clk = {`LANES{led_clk}};
    bench_adapter adapter (
        .clk(led_clk), .row_clk(led_row_clk), .row_reset(led_row_reset), .data(led_sdi), .sdi(lane_sdi),
        .count(row_count));
`else
    assign lane_clk = {`LANES{led_clk}};
    assign lane_sdi = led_sdi;
`endif

`ifdef COPIES
    // The second adapter's pins must be the same as the first's, so one model serves for both.
    wire [3:0] originals = {led_clk, led_le, led_row_clk, led_row_reset};
    wire [3:0] copies;
    initial forever begin
        #1 if (copies !== originals)
            $fatal(1, "FAIL: CLK, LE, the row clock and the row reset are %b, and their copies %b", originals, copies);
        @(originals, copies);
    end
`endif

    // The FPGA releases OE until its PLL locks. Active-high OE relies on the board's pull-downs.
`ifdef OE_ACTIVE_HIGH
    tri0 [`GROUPS-1:0] led_oe;
    wire [`GROUPS-1:0] enabled = led_oe;
`else
    wire [`GROUPS-1:0] led_oe_n;
    wire [`GROUPS-1:0] enabled = ~led_oe_n;
`endif

`ifdef ROW_PINS
    wire [`ROW_PINS-1:0] led_row;
    wire [7:0] address = {{8 - `ROW_PINS{1'b0}}, led_row};
`elsif ADAPTER
    wire [7:0] address = {3'b0, row_count};
`else
    wire [7:0] address = 0;
`endif

    // A layout may return the SDO of only some lanes, or of none.
    /* verilator lint_off UNUSEDSIGNAL */
    wire [`LANES-1:0] led_sdo;
    /* verilator lint_on UNUSEDSIGNAL */

`ifdef BIAS
    wire led_bias;
    integer bias_pulses = 0;
    always @(posedge led_bias) bias_pulses <= bias_pulses + 1;
`endif

`ifdef STATUS_LEDS
    wire status_link_n, status_error_n;
`endif

    // The flash has no show, so it reads as all ones.
    /* verilator lint_off UNUSEDSIGNAL */
    wire flash_sck, flash_cs_n, flash_mosi;
    /* verilator lint_on UNUSEDSIGNAL */

    top dut (
        .clk_12m(clk_12m), .uart_rx(uart_rx), .uart_tx(uart_tx),
        .flash_sck(flash_sck), .flash_cs_n(flash_cs_n), .flash_mosi(flash_mosi), .flash_miso(1'b1),
`ifdef OE_ACTIVE_HIGH
        .led_oe(led_oe),
`else
        .led_oe_n(led_oe_n),
`endif
`ifdef ROW_PINS
        .led_row(led_row),
`endif
`ifdef SECOND_CLOCK
        .led_clk_b(led_clk_b),
`endif
`ifdef ADAPTER
        .led_row_clk(led_row_clk), .led_row_reset(led_row_reset),
`endif
`ifdef COPIES
        .led_clk_copy(copies[3]), .led_le_copy(copies[2]), .led_row_clk_copy(copies[1]),
        .led_row_reset_copy(copies[0]),
`endif
`ifdef SDO_LANES
        .led_sdo(led_sdo[`SDO_LANES-1:0]),
`endif
`ifdef BIAS
        .led_bias(led_bias),
`endif
`ifdef STATUS_LEDS
        .status_link_n(status_link_n), .status_error_n(status_error_n),
`endif
        .led_clk(led_clk), .led_le(led_le), .led_sdi(led_sdi));

    bench_host host (.tx(uart_rx), .rx(uart_tx));

    reg may_light = 0;
    bench_panel panel (
        .clk(lane_clk), .le(led_le), .enabled(enabled), .address(address), .sdi(lane_sdi), .sdo(led_sdo),
        .may_light(may_light));

    // Checks the pins that say how the board is, on a layout that has them.
    /* verilator lint_off UNUSEDSIGNAL */
    task check_indicators(input link, input error, input integer pulses);
    /* verilator lint_on UNUSEDSIGNAL */
        begin
`ifdef STATUS_LEDS
            if ({status_link_n, status_error_n} !== ~{link, error})
                $fatal(1, "FAIL: status_link_n and status_error_n are %b and %b, and should be %b and %b",
                       status_link_n, status_error_n, !link, !error);
`endif
`ifdef BIAS
            if (led_bias !== 1'b0 || bias_pulses != pulses)
                $fatal(1, "FAIL: led_bias is %b after %0d pulses, and should be 0 after %0d",
                       led_bias, bias_pulses, pulses);
`endif
        end
    endtask

    initial begin
        if ($test$plusargs("vcd")) begin
            $dumpfile("bench.vcd");
            $dumpvars(0, bench);
        end

        // Reset ends 1,024 clock cycles after the PLL locks.
        #25000 check_indicators(0, 0, 0);

        $display("Changing from %0d to %0d baud", `BASE_BAUD, `FAST_BAUD);
        host.exchange;
        host.baud = `FAST_BAUD;

        $display("Opening the link, and reading the identity and the gateware's hash");
        host.exchange;

        $display("Loading the plan and the picture");
        repeat (`LOAD_PACKETS) host.exchange;

        $display("Showing the picture, and measuring each LED's on-time");
        may_light = 1;
        host.exchange;
        panel.check_picture;

        $display("Stopping the display");
        host.exchange;
        may_light = 0;
        check_indicators(1, 0, 0);

        $display("Probing the shift registers");
        host.exchange;

        $display("Sending a corrupt packet, and reading the error count");
        host.send;
        host.exchange;
        check_indicators(1, 1, 1);

        $display("PASS: every reply is correct, and all %0d outputs show the picture",
                 `ROWS * `POSITIONS * `LANES);
        $finish;
    end
endmodule
