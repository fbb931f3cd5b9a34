// Whenever the flash is selected, the first eight bits that it is clocked are AB, which wakes it, or
// 03, which reads it. A flash acts on nothing but that first byte, so it is never written or erased.
module proof(input clock, input locked, output covered);
    wire select, sck, mosi, waking;
    wire [2:0] state;
    wire [3:0] field;
    wire [6:0] left;
    wire [7:0] outgoing;
    chainlight_controller dut(
        .clock(clock), .locked(locked), .flash_select(select), .flash_clock(sck), .to_flash(mosi),
        .\core.standalone$0.reader.state$q (state),
        .\core.standalone$0.reader.field$q (field),
        .\core.standalone$0.reader.left$q (left),
        .\core.standalone$0.reader.outgoing$q (outgoing),
        .\core.standalone$0.reader.waking$q (waking)
    );

    localparam [7:0] WAKE = 8'hAB, READ = 8'h03;
    reg [7:0] command = 0;
    reg [3:0] bits = 0;
    reg was_selected = 0, was_high = 0, last_mosi = 0;
    wire rises = sck && !was_high;
    always @(posedge clock) begin
        if (rises && bits < 8) begin
            command <= {command[6:0], mosi};
            bits <= bits + 1;
        end
        if (!select) {command, bits} <= 0;
        {was_selected, was_high, last_mosi} <= {select, sck, mosi};
    end

    always @* begin
        // The bit that the flash takes is beyond doubt: it and the selection are a clock old.
        if (rises) assert(select && was_selected && mosi == last_mosi);
        if (bits == 8) assert(command == WAKE || command == READ);
    end

`ifdef INDUCTION
    localparam IDLE = 0, PAUSE = 1, LOAD = 2, SHIFT = 3, OFFER = 5, RECOVER = 7;
    wire [7:0] sent = waking ? WAKE : READ;
    wire is_before = state == PAUSE || (state == LOAD && field == 1);
    wire is_sending = state == SHIFT && field == 1;
    always @* begin
        assert(bits <= 8 && (field & (field - 4'd1)) == 0);
        assert(select == !(state == IDLE || state == RECOVER || is_before));
        if (sck) assert(state == SHIFT && !was_high);
        if (state == PAUSE) assert(field == 1);
        if (state == OFFER) assert(field == 0);
        if (is_sending) assert(bits < 8 && left == 7'h7F >> bits);
        if (is_sending) assert(outgoing == sent << bits && command == sent >> (8 - bits));
        if (select && !is_sending) assert(bits == 8);
    end
`endif

    assign covered = bits == 8;
endmodule
