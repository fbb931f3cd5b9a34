# Each target first installs the Debian packages that it needs and lacks.

DISPLAY_FILE ?= examples/hub75-64x64.toml
FUZZ_SECONDS ?= 120

# g++ also brings the linker that cargo needs.
SIM_PACKAGES := verilator g++ make
FPGA_PACKAGES := yosys nextpnr-ice40 fpga-icestorm fpga-icestorm-chipdb g++
TEST_PACKAGES := $(sort $(SIM_PACKAGES) $(FPGA_PACKAGES) iverilog ffmpeg shellcheck)

CHAINLIGHT := cargo run --release --locked -p chainlight --

.PHONY: help demo test fuzz bench soak timing bitstream flash
# Two targets at once would fight over apt's lock.
.NOTPARALLEL:

help:
	@echo "make demo       Play an animation on the virtual board"
	@echo "make test       Check formatting and lints, and run every test"
	@echo "make fuzz       Fuzz each parser, or one TARGET, for FUZZ_SECONDS=$(FUZZ_SECONDS)"
	@echo "make bench      Measure speed and memory; TOPIC=NAME picks one topic"
	@echo "make soak       Play 10,000 frames under mixed faults"
	@echo "make timing     Place every layout, or one LAYOUT, with five seeds"
	@echo "make bitstream  Build build/top.bin and its timing report"
	@echo "make flash      Program an iCEBreaker"
	@echo
	@echo "bitstream and flash use DISPLAY_FILE=$(DISPLAY_FILE)"

demo:
	@scripts/install-packages $(SIM_PACKAGES)
	$(CHAINLIGHT) demo --sim

test:
	@scripts/install-packages $(TEST_PACKAGES)
	@scripts/install-lints
	cargo fmt --all --check
	cargo fmt --manifest-path fuzz/Cargo.toml --check
	cargo clippy --workspace --all-targets --all-features --locked -- -D warnings
	cargo clippy -p chainlight --no-default-features --locked -- -D warnings
	shellcheck scripts/* .ci/run
	scripts/test-install-packages
	cargo test --workspace --locked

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
	LAYOUT="$(LAYOUT)" cargo test --locked -p chainlight --lib silicon::timing -- --ignored --nocapture

bitstream:
	@scripts/install-packages $(FPGA_PACKAGES)
	$(CHAINLIGHT) build -d "$(DISPLAY_FILE)" --out build

flash:
	@scripts/install-packages $(FPGA_PACKAGES)
	$(CHAINLIGHT) flash -d "$(DISPLAY_FILE)"
