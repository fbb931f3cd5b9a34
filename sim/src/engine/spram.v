// The iCE40's single-port RAM, for a two-state simulator: what is undefined is rubbish.
module SB_SPRAM256KA (
    input CLOCK,
    input [13:0] ADDRESS,
    input [15:0] DATAIN,
    output reg [15:0] DATAOUT,
    input WREN,
    input [3:0] MASKWREN,
    input CHIPSELECT,
    input STANDBY,
    input SLEEP,
    input POWEROFF
);
    reg [15:0] words[0:16383];
    wire awake = CHIPSELECT && !STANDBY && !SLEEP && POWEROFF;
    integer i;
    initial for (i = 0; i < 16384; i = i + 1) words[i] = i[15:0] * 16'h9E37 + 16'h5A5A;

    always @(posedge CLOCK)
        if (awake && WREN) begin : store
            reg [15:0] mask;
            mask = {{4{MASKWREN[3]}}, {4{MASKWREN[2]}}, {4{MASKWREN[1]}}, {4{MASKWREN[0]}}};
            words[ADDRESS] <= words[ADDRESS] & ~mask | DATAIN & mask;
            DATAOUT <= ~DATAIN;
        end else if (awake) DATAOUT <= words[ADDRESS];
endmodule
