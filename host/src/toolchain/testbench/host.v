// The host's end of the UART (8N1). It sends the packets of bench_packets.hex in order, and compares
// every byte that it receives with bench_replies.hex. The delays are in real time, so the link works
// only if the core clock has the right frequency.
module bench_host (
    output reg tx = 1,
    input wire rx
);
    localparam [7:0] PACKET_END = 8'h00, REPLY_END = 8'hC0;
    // The longest exchange takes about half of this.
    localparam WATCHDOG_US = 1000;

    reg [7:0] packets[0:`PACKET_BYTES-1];
    reg [7:0] replies[0:`REPLY_BYTES-1];
    initial begin
        $readmemh("bench_packets.hex", packets);
        $readmemh("bench_replies.hex", replies);
        if (packets[0] > 0 && replies[`REPLY_BYTES-1] == REPLY_END) $display("Starting the board");
        else $fatal(1, "FAIL: cannot read the .hex files; run the testbench in the folder that has them");
    end

    integer baud = `BASE_BAUD;
    integer packets_sent = 0, bytes_sent = 0, bytes_received = 0, waited_us = 0;
    reg reply_due = 0;

    // Sends the next packet.
    task send;
        reg [9:0] frame;
        reg last;
        begin
            packets_sent = packets_sent + 1;
            last = 0;
            while (!last) begin
                frame = {1'b1, packets[bytes_sent], 1'b0};
                last = packets[bytes_sent] == PACKET_END;
                bytes_sent = bytes_sent + 1;
                repeat (10) begin
                    tx = frame[0];
                    frame = frame >> 1;
                    #(1e9 / baud);
                end
            end
        end
    endtask

    // Sends the next packet, and returns after the last stop bit of its reply.
    task exchange;
        begin
            reply_due = 1;
            waited_us = 0;
            send;
            wait (!reply_due);
            #(1e9 / baud);
        end
    endtask

    reg [7:0] data;
    initial begin
        #1;
        forever begin
            wait (rx !== 1'b1);
            if (!reply_due) $fatal(1, "FAIL: uart_tx is %b when no reply is due", rx);
            #(1.5e9 / baud);
            repeat (8) begin
                data = {rx, data[7:1]};
                #(1e9 / baud);
            end
            if (rx !== 1'b1) $fatal(1, "FAIL: the reply to packet %0d lacks a stop bit", packets_sent);
            if (data !== replies[bytes_received])
                $fatal(1, "FAIL: the reply to packet %0d has %h where bench_replies.hex has %h",
                       packets_sent, data, replies[bytes_received]);
            bytes_received = bytes_received + 1;
            if (data == REPLY_END) reply_due = 0;
        end
    end

    // Every other wait in the testbench is for a fixed time.
    initial forever begin
        #1000 waited_us = waited_us + 1;
        if (reply_due && waited_us > WATCHDOG_US)
            $fatal(1, "FAIL: watchdog: no complete reply to packet %0d in %0d us", packets_sent, WATCHDOG_US);
    end
endmodule
