# Each target first installs the Debian packages that it needs and lacks.

DISPLAY_FILE ?= examples/hub75-64x64.toml
FUZZ_SECONDS ?= 120

# g++ also brings the linker that cargo needs.
SIM_PACKAGES := verilator g++ make
FPGA_PACKAGES := yosys nextpnr-ice40 fpga-icestorm fpga-icestorm-chipdb g++
LINT_PACKAGES := shellcheck npm cppcheck g++
TEST_PACKAGES := $(sort $(SIM_PACKAGES) $(FPGA_PACKAGES) $(LINT_PACKAGES) iverilog ffmpeg chromium chromium-driver curl)

CHAINLIGHT := cargo run --release --locked -p chainlight --

.PHONY: help demo test lint fuzz bench soak timing cross-check install-check bitstream flash
# Two targets at once would fight over apt's lock.
.NOTPARALLEL:

help:
	@echo "make demo           Play an animation on the virtual board"
	@echo "make test           Check formatting and lints, and run every test"
	@echo "make lint           Only the formatting and the lints"
	@echo "make fuzz           Fuzz each parser, or one TARGET, for FUZZ_SECONDS=$(FUZZ_SECONDS)"
	@echo "make bench          Measure speed and memory; TOPIC=NAME picks one topic"
	@echo "make soak           Play 10,000 frames under mixed faults"
	@echo "make timing         Place every layout, or one LAYOUT, with five seeds"
	@echo "make cross-check    Type-check the code for Windows and macOS"
	@echo "make install-check  Install from git and from packages, and try both"
	@echo "make bitstream      Build build/top.bin and its timing report"
	@echo "make flash          Program an iCEBreaker"
	@echo
	@echo "bitstream and flash use DISPLAY_FILE=$(DISPLAY_FILE)"

demo:
	@scripts/install-packages $(SIM_PACKAGES)
	$(CHAINLIGHT) demo --sim

test:
	@scripts/install-packages $(TEST_PACKAGES)
	@scripts/install-lints
	scripts/lint
	scripts/test-install-packages
	cargo test --workspace --locked --no-fail-fast

lint:
	@scripts/install-packages $(LINT_PACKAGES)
	@scripts/install-lints
	scripts/lint

fuzz:
	@scripts/install-packages g++
	scripts/fuzz $(FUZZ_SECONDS) $(TARGET)

bench:
	@scripts/install-packages $(SIM_PACKAGES) ffmpeg
	cargo bench --locked -p chainlight --features bench --bench measure -- $(TOPIC)

soak:
	@scripts/install-packages $(SIM_PACKAGES)
	cargo test --workspace --locked --lib recovery::soak -- --ignored --nocapture

timing:
	@scripts/install-packages $(FPGA_PACKAGES)
	LAYOUT="$(LAYOUT)" cargo test --workspace --locked --lib silicon::timing -- --ignored --nocapture

cross-check:
	@scripts/install-packages g++
	scripts/cross-check

install-check:
	@scripts/install-packages $(SIM_PACKAGES) $(FPGA_PACKAGES) ffmpeg git
	scripts/install-check

bitstream:
	@scripts/install-packages $(FPGA_PACKAGES)
	$(CHAINLIGHT) build -d "$(DISPLAY_FILE)" --out build

flash:
	@scripts/install-packages $(FPGA_PACKAGES)
	$(CHAINLIGHT) flash -d "$(DISPLAY_FILE)"
