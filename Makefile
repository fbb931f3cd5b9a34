# Each target first installs the Debian packages that it needs and lacks.

DISPLAY_FILE ?= examples/hub75-64x64.toml
FUZZ_SECONDS ?= 120

# g++ also brings the linker that cargo needs.
SIM_PACKAGES := verilator g++ make
FPGA_PACKAGES := yosys nextpnr-ice40 fpga-icestorm fpga-icestorm-chipdb g++
PROVE_PACKAGES := $(sort $(SIM_PACKAGES) $(FPGA_PACKAGES) iverilog)
LINT_PACKAGES := shellcheck npm cppcheck g++
TEXT_PACKAGES := libharfbuzz-bin fontconfig fonts-noto-core fonts-noto-color-emoji fonts-dejavu-core fonts-terminus-otb
MEDIA_PACKAGES := ffmpeg liblcms2-utils libavif-bin libheif-examples libtiff-tools xvfb
TEST_PACKAGES := $(sort $(PROVE_PACKAGES) $(LINT_PACKAGES) $(TEXT_PACKAGES) $(MEDIA_PACKAGES) chromium chromium-driver curl)

SIM_SUITES := blocks chips system
PROVE_SUITES := proofs verilog

CHAINLIGHT := cargo run --release --locked -p chainlight --

.PHONY: help demo sim prove waves test lint newest-ffmpeg fuzz bench soak timing cross-check install-check bitstream flash
# Two targets at once would fight over apt's lock.
.NOTPARALLEL:

help:
	@echo "make demo           Play an animation in real time, and then check a few frames through the Verilog"
	@echo "make sim            Simulate the blocks, the chip models and the whole path; TEST=NAME picks some"
	@echo "make waves          Leave a waveform of each simulation that TEST=NAME picks"
	@echo "make prove          Run the proofs, and compare model, Verilog and netlist; TEST=NAME picks some"
	@echo "make test           Check formatting and lints, and run every test"
	@echo "make lint           Only the formatting and the lints"
	@echo "make newest-ffmpeg  Run the media tests with the newest ffmpeg of conda-forge"
	@echo "make fuzz           Fuzz each parser, or one TARGET, for FUZZ_SECONDS=$(FUZZ_SECONDS)"
	@echo "make bench          Measure camera error, speed and memory; TOPIC=NAME picks one topic"
	@echo "make soak           Play 10,000 frames under mixed faults, and a wall on ports under stalls and unplugs"
	@echo "make timing         Place every layout, or one LAYOUT, with seeds 1 to 5, or SEEDS='6 7 8'"
	@echo "make cross-check    Type-check the code for Windows and macOS"
	@echo "make install-check  Install from git and from packages, and try both"
	@echo "make bitstream      Build build/top.bin and its timing report"
	@echo "make flash          Program an iCEBreaker"
	@echo
	@echo "bitstream and flash use DISPLAY_FILE=$(DISPLAY_FILE)"

demo:
	@scripts/install-packages g++
	$(CHAINLIGHT) demo --sim=preview --loop --frames 180
	@scripts/install-packages $(SIM_PACKAGES)
	$(CHAINLIGHT) demo --sim=verilator --frames 3

sim:
	@scripts/install-packages $(SIM_PACKAGES)
	scripts/run-tests "$(TEST)" $(SIM_SUITES)

waves:
	@scripts/install-packages $(SIM_PACKAGES)
	scripts/waves "$(TEST)" $(SIM_SUITES)

prove:
	@scripts/install-packages $(PROVE_PACKAGES)
	scripts/run-tests "$(TEST)" $(PROVE_SUITES)

test:
	@scripts/install-packages $(TEST_PACKAGES)
	@scripts/install-lints
	scripts/lint
	scripts/test-install-packages
	scripts/test-workspace
	scripts/test-run-tests

lint:
	@scripts/install-packages $(LINT_PACKAGES)
	@scripts/install-lints
	scripts/lint

newest-ffmpeg:
	@scripts/install-packages $(SIM_PACKAGES) $(MEDIA_PACKAGES)
	scripts/test-newest-ffmpeg

fuzz:
	@scripts/install-packages g++
	scripts/fuzz $(FUZZ_SECONDS) $(TARGET)

bench:
	@scripts/install-packages $(SIM_PACKAGES) ffmpeg
	cargo bench --locked -p chainlight --features bench --bench measure -- $(TOPIC)

soak:
	@scripts/install-packages $(SIM_PACKAGES)
	scripts/run-tests --ignored ::soak system cli

timing:
	@scripts/install-packages $(FPGA_PACKAGES)
	LAYOUT="$(LAYOUT)" SEEDS="$(SEEDS)" scripts/run-tests --ignored timing:: verilog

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
