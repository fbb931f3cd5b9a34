// The verilated controller as three C functions. `engine/mod.rs` describes the packing.

#include <cstdint>

#include "Vcontroller.h"

namespace {
struct Board {
    VerilatedContext context;
    Vcontroller controller{&context};
};
}  // namespace

extern "C" {

void* chainlight_new() { return new Board; }

void chainlight_free(void* board) { delete static_cast<Board*>(board); }

std::uint64_t chainlight_tick(void* board, std::uint32_t inputs) {
    Vcontroller& top = static_cast<Board*>(board)->controller;
    top.sdo = inputs & 0xFFFFU;
    top.rx = (inputs >> 16U) & 1U;
    top.locked = (inputs >> 17U) & 1U;
    top.clock = 0;
    top.eval();
    top.clock = 1;
    top.eval();
    const auto at = [](std::uint64_t value, unsigned bit) { return value << bit; };
    return at(top.sdi, 0) | at(top.row, 16) | at(top.lit, 24) | at(top.clk, 28) | at(top.le, 29) |
           at(top.bias, 30) | at(top.tx_low, 31) | at(top.link_led, 32) | at(top.error_led, 33) |
           at(top.sync, 34);
}
}
