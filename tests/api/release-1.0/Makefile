# study.toml and its data -> results -> figures -> HTML and PDF. `make help` lists the targets.

# The reportgen that wrote this file or, where that is gone, the one on the PATH.
# To choose another: make REPORTGEN=path/to/reportgen
define PROGRAM
reportgen-of-1.0.0
endef
REPORTGEN ?= $(if $(shell test -x $(PROGRAM) && echo found),$(PROGRAM),reportgen)

MAKEFLAGS += --no-builtin-rules
.DELETE_ON_ERROR:
.PHONY: appendix archive verify help

appendix: build/appendix.html build/appendix.pdf build/manifest.json

# Each stage lists the files that it read in a .d file, so a change to the data is noticed.
-include $(wildcard build/.make/*.d)

build/results.csv: study.toml
	$(REPORTGEN) compute study.toml --out build --depfile build/.make/compute.d

build/figures/index.json: build/results.csv
	$(REPORTGEN) figures study.toml --out build

# A pattern, because that is how every version of make learns that one run writes all three.
%/appendix.html %/appendix.pdf %/manifest.json: %/figures/index.json
	$(REPORTGEN) render study.toml --out build --depfile build/.make/render.d

build/archive.zip: build/appendix.html build/appendix.pdf build/manifest.json
	$(REPORTGEN) archive study.toml --out build

archive: build/archive.zip

verify: build/archive.zip
	$(REPORTGEN) verify build/archive.zip --rebuild

help:
	@echo "make           write build/appendix.html and build/appendix.pdf"
	@echo "make archive   pack the appendix, with all that rebuilds it, as build/archive.zip"
	@echo "make verify    check the archive, and that it rebuilds to the same results"
	@echo "make -B        rebuild everything, as after an upgrade of reportgen"
