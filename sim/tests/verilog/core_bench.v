// Lights a picture through chainlight_core, on 16 static lanes. It sends the packets in packets.hex,
// each after the reply to the one before, and prints which LEDs have ever been lit.
module core_bench;
    parameter BYTES = 1, POSITIONS = 32, CLOCKS = 1;

    reg clock = 0;
    always #1 clock <= !clock;

    reg [7:0] packets[0:BYTES-1];
    initial $readmemh("packets.hex", packets);
    integer age = 0, sent = 0, exposed = 0;
    reg waiting = 0;
    wire rx_valid = age > 0 && sent < BYTES && !waiting;
    wire tx_ready = age % 3 == 0;
    wire rx_ready, tx_valid, led_clk, led_le;
    wire [7:0] tx_data;
    wire [3:0] led_oe_n;
    wire [15:0] led_sdi;

    chainlight_core core (
        .clock(clock), .reset(age == 0), .rx_data(packets[sent]), .rx_valid(rx_valid), .rx_ready(rx_ready),
        .tx_data(tx_data), .tx_valid(tx_valid), .tx_ready(tx_ready), .status_link(), .status_error(),
        .led_clk(led_clk), .led_le(led_le), .led_oe_n(led_oe_n), .led_sdi(led_sdi));

    always @(posedge clock) begin
        age <= age + 1;
        if (rx_valid && rx_ready) begin
            sent <= sent + 1;
            waiting <= packets[sent] == 0;
        end
        if (tx_valid && tx_ready && tx_data == 8'hC0) waiting <= 0;
    end

    // The chains: bit 16 * position + lane.
    reg [16*POSITIONS-1:0] shifted, latched;
    always @(posedge led_clk) shifted <= {led_sdi, shifted[16*POSITIONS-1:16]};
    always @(posedge led_le) latched <= shifted;

    reg [16*POSITIONS-1:0] seen = 0;
    wire [15:0] enabled = ~{{4{led_oe_n[3]}}, {4{led_oe_n[2]}}, {4{led_oe_n[1]}}, {4{led_oe_n[0]}}};
    always @(posedge clock) begin
        seen <= seen | latched & {POSITIONS{enabled}};
        if (sent == BYTES && !waiting) exposed <= exposed + 1;
        if (exposed == CLOCKS || age == 1000000) begin
            $display("%b", seen);
            $finish;
        end
    end
endmodule
