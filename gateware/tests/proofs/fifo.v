// Each word that the FIFO gives out was written for a packet that the receiver then called good.
// The proof follows one word of the RAM, which may be any.
module proof(input clock, input locked, output covered);
    wire reset, good, damaged, overflowed, push, lost, write, valid, last, rx_valid, ready, busy;
    wire [4:0] length;
    wire [7:0] data, rx_data;
    wire [8:0] read_data;
    wire [11:0] write_address, read_address;
    wire [12:0] write_at, committed_to, read_at;
    chainlight_controller dut(
        .clock(clock), .locked(locked),
        .\reset_generator$reset (reset),
        .\core.link.receiver$valid (rx_valid),
        .\core.link.receiver$data (rx_data),
        .\core.link.receiver$ready (ready),
        .\core.link.receiver.crc$busy (busy),
        .\core.link.receiver$good (good),
        .\core.link.receiver$damaged (damaged),
        .\core.link.receiver$overflowed (overflowed),
        .\core.link.receiver$push (push),
        .\core.link.receiver.lost$q (lost),
        .\core.link.receiver.length$q (length),
        .\core.link.fifo$valid (valid),
        .\core.link.fifo$last (last),
        .\core.link.fifo$data (data),
        .\core.link.fifo.ram$write (write),
        .\core.link.fifo.ram$write_address (write_address),
        .\core.link.fifo.ram$read_address (read_address),
        .\core.link.fifo.ram$read_data (read_data),
        .\core.link.fifo.write_at$q (write_at),
        .\core.link.fifo.committed_to$q (committed_to),
        .\core.link.fifo.read_at$q (read_at)
    );

    localparam FAILED = 0, PENDING = 1, PASSED = 2;
    reg [11:0] watched;
    reg [1:0] fate = FAILED, was_good = 0, was_read = 0, was_sound = 0;
    reg [8:0] fetched = 0;
    reg was_reset = 0, has_failed = 0;
    wire written = write && write_address == watched;
    always @(posedge clock) begin
        watched <= watched;
        if (fate == PENDING && good) fate <= PASSED;
        if (fate == PENDING && (damaged || overflowed)) fate <= FAILED;
        // The end mark is written just after the packet is called good.
        if (written) fate <= was_good[0] ? PASSED : PENDING;
        if (reset) fate <= FAILED;
        was_good <= {was_good[0], good && !reset};
        was_read <= {was_read[0], read_address == watched};
        was_sound <= {was_sound[0], fate == PASSED && !written};
        fetched <= read_data;
        was_reset <= reset;
        has_failed <= has_failed || (fate == PENDING && damaged);
    end

    wire given = valid && was_read[1];
    always @* if (given) assert(was_sound[1] && {last, data} == fetched);

`ifdef INDUCTION
    // Orders pointers round the ring from `read_at`. Subtraction would be much slower to solve.
    function [13:0] rank(input [12:0] pointer);
        rank = {pointer < read_at, pointer};
    endfunction
    wire [13:0] committed = rank(committed_to), held = rank(write_at), most = rank(read_at ^ 4096);
    wire [13:0] place = rank({read_at[12] ^ (watched < read_at[11:0]), watched});
    integer i;
    always @* begin
        assert(committed <= held && held <= most);
        if (place < committed) assert(fate == PASSED);
        if (place >= committed && place < held) assert(fate == (|was_good ? PASSED : PENDING));
        if (!lost && !was_reset) begin
            assert(((length >> 1) & ~length) == 0);
            for (i = 0; i < 5; i = i + 1)
                if (length[i] && (length >> (i + 1) != 0 || !push))
                    assert(write_at != committed_to + i[12:0]);
        end
    end
`else
    // A search is given a packet that is too short, and then one of five bytes.
    localparam [127:0] PACKETS = 128'h00_05_04_03_02_01_06_00_09_02;
    reg [3:0] sent = 0;
    always @(posedge clock) if (ready) sent <= sent + 1;
    always @* begin
        assume(locked && !reset && !busy && watched == 0);
        assume(rx_valid && rx_data == PACKETS[8 * sent +: 8]);
    end
`endif

    // A word that held a byte of a damaged packet is used again, and given out.
    assign covered = given && has_failed;
endmodule
