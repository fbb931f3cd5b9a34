// Dark in reset, and from then until the host sets `Configured`.
module proof(input clock, input locked, output covered);
    wire reset, configured;
    wire [3:0] lit;
    wire [58:0] bus;
    chainlight_controller dut(
        .clock(clock), .locked(locked), .lit(lit),
        .\reset_generator$reset (reset),
        .\core.link.decoder$bus (bus),
        .\core.engine.conductor$configured (configured)
    );
    wire [15:0] data = bus[15:0];
    wire [31:0] strobes = bus[58:27];

    reg asked = 0, was_asked = 0, was_reset = 0, was_lit = 0;
    reg [3:0] unlocked = 0;
    always @(posedge clock) begin
        asked <= !reset && (asked || (strobes[`CONFIGURED] && data[0]));
        was_asked <= asked;
        was_reset <= reset;
        was_lit <= |lit;
        unlocked <= {unlocked[2:0], !locked};
    end

    always @* begin
        if (was_reset || unlocked[3] || !was_asked) assert(lit == 0);
`ifdef INDUCTION
        assert(asked || !configured);
`endif
    end

    // A lost lock puts out a lit display.
    assign covered = was_lit && unlocked[3];
endmodule
