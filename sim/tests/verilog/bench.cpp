// The clock of bench.v under Verilator.

#include "Vbench.h"

int main() {
    VerilatedContext context;
    Vbench bench{&context};
    for (bench.clk_12m = 0; !context.gotFinish(); bench.clk_12m ^= 1U) {
        bench.eval();
    }
}
