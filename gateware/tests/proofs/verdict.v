// The receiver calls a packet good only if the bytes that it gave to the FIFO have the right CRC.
module proof(input clock, input locked, output covered);
    wire reset, valid, ready, push, good, damaged, overflowed, lost, started, zero_due;
    wire [7:0] data, pushed, block, left;
    wire [31:0] remainder;
    chainlight_controller dut(
        .clock(clock), .locked(locked),
        .\reset_generator$reset (reset),
        .\core.link.receiver$valid (valid),
        .\core.link.receiver$data (data),
        .\core.link.receiver$ready (ready),
        .\core.link.receiver$push (push),
        .\core.link.receiver$push_data (pushed),
        .\core.link.receiver$good (good),
        .\core.link.receiver$damaged (damaged),
        .\core.link.receiver$overflowed (overflowed),
        .\core.link.receiver.lost$q (lost),
        .\core.link.receiver.block$q (block),
        .\core.link.receiver.crc.left$q (left),
        .\core.link.receiver.started$q (started),
        .\core.link.receiver.zero_due$q (zero_due),
        .\core.link.receiver.crc$remainder (remainder)
    );

    function [31:0] crc32(input [31:0] sum, input [7:0] octet);
        integer i;
        begin
            crc32 = sum;
            for (i = 0; i < 8; i = i + 1)
                crc32 = (crc32 >> 1) ^ ({32{crc32[0] ^ octet[i]}} & 32'hEDB88320);
        end
    endfunction

    reg [31:0] sum = ~0;
    reg was_reset = 0;
    always @(posedge clock) begin
        if (push) sum <= crc32(sum, pushed);
        if (good || damaged || overflowed || reset) sum <= ~0;
        was_reset <= reset;
    end

    always @* if (good && !was_reset) assert(sum == 32'hDEBB20E3);

`ifdef INDUCTION
    always @* if (ready) begin
        assert(lost || remainder == sum);
        assert(started || (&sum && !zero_due && block == 1));
        assert(left == 0 && !push);
    end
`else
    // A search would be slow to guess a CRC. It is given a packet, all but the last byte of its CRC.
    localparam [63:0] PACKET = 64'h00_00_A5_05_DF_1B_01_06;
    reg [2:0] sent = 0;
    always @(posedge clock) if (ready) sent <= sent + 1;
    always @* begin
        assume(locked && !reset && !lost);
        assume(valid && (sent == 5 || data == PACKET[8 * sent +: 8]));
    end
`endif

    assign covered = good;
endmodule
