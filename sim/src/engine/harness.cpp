// The verilated `board.v` as three C functions.

#include <cstdint>

#include "Vboard.h"

namespace {
struct Board {
    VerilatedContext context;
    Vboard top{&context};
};
}  // namespace

extern "C" {

void* chainlight_new() {
    auto* board = new Board;
    board->top.phase = 0;
    board->top.eval();
    return board;
}

void chainlight_free(void* board) { delete static_cast<Board*>(board); }

std::uint64_t chainlight_tick(void* board, std::uint32_t inputs) {
    Vboard& top = static_cast<Board*>(board)->top;
    top.inputs = inputs;
    top.phase ^= 1U;
    top.eval();
    return top.outputs;
}
}
