# Data and study → results → figures → HTML and PDF. `make help` lists the targets.

PYTHON ?= python3
VENV ?= .venv
BUILD ?= build
REPORTGEN = $(VENV)/bin/reportgen
PYTEST = pytest -q -n auto --dist loadfile --no-loadscope-reorder

MAKEFLAGS += --no-builtin-rules
.DELETE_ON_ERROR:
.PHONY: all outputs colon archive validate reproduce coverage-check operating-characteristics
.PHONY: bench agreement manual pins clean help
.PHONY: test test-reuse test-lowest test-newest check wheel-check git-check

quote = '$(subst ','\'',$1)'
sources = $(shell find $1 -name '*.py')

ifdef STUDY
  # Taken literally, and only ever handed to the shell, so that any character may stand in it.
  override STUDY := $(value STUDY)
  unexport STUDY
  # The build folder is named for the study file, or for its folder if the file is study.toml.
  NAMES := $(shell tools/study-name $(call quote,$(STUDY)))
  ORIGIN := $(firstword $(shell printf %s $(call quote,$(STUDY)) | cksum))
else
  # The colon trial is six analyses, and has a target of its own.
  NAMES := $(filter-out colon,$(patsubst data/%/study.toml,%,$(wildcard data/*/study.toml)))
  ORIGIN := example
endif
study = $(call quote,$(or $(STUDY),data/$*/study.toml))
each = $(foreach name,$(NAMES),$(addprefix $(BUILD)/$(name)/,$1))

all: $(call each,results.csv figures/index.json appendix.html appendix.pdf manifest.json) ## build the example appendices, or with STUDY=path/to/study.toml your own

outputs: $(if $(STUDY),$(call each,outputs/index.json)) ## write only the study report's tables and figures: the colon example's, or those of STUDY
	$(if $(STUDY),,$(MAKE) outputs STUDY=data/colon/study.toml)

colon: ## build the example of a whole study: three endpoints in two populations
	$(MAKE) STUDY=data/colon/study.toml

archive: $(call each,archive.zip) all ## pack each appendix with all that is needed to rebuild it

# --- The stages. Each lists the study's own files in a .d file, as a C compiler lists headers.
# Within a stage, reportgen redoes only the analyses that changed, on REPORTGEN_WORKERS processes.

FIGURE_CODE := $(call sources,reportgen/outputs) reportgen/pipeline/figures.py
RENDER_CODE := $(call sources,reportgen/writers reportgen/pipeline) $(wildcard templates/*)
COMPUTE_CODE := $(call sources,$(addprefix reportgen/,study load stats simulate analysis text)) \
	$(wildcard reportgen/*.py)
ORIGINS := $(NAMES:%=$(BUILD)/.make/%/from-$(ORIGIN))
-include $(wildcard $(NAMES:%=$(BUILD)/.make/%/*.d))

$(BUILD)/%/results.csv: $(BUILD)/.make/%/from-$(ORIGIN) $(COMPUTE_CODE) $(VENV)/.runtime
	$(REPORTGEN) compute $(study) --out $(BUILD)/$* --depfile $(BUILD)/.make/$*/compute.d

$(BUILD)/%/figures/index.json: $(BUILD)/%/results.csv $(FIGURE_CODE)
	$(REPORTGEN) figures $(study) --out $(BUILD)/$*

$(BUILD)/%/appendix.html $(BUILD)/%/appendix.pdf $(BUILD)/%/manifest.json: \
		$(BUILD)/%/figures/index.json $(RENDER_CODE) | $(VENV)/.pango
	$(REPORTGEN) render $(study) --out $(BUILD)/$* --depfile $(BUILD)/.make/$*/render.d

# Needs no other stage: it computes only what the outputs print. `render` makes the same files.
$(BUILD)/%/outputs/index.json: $(BUILD)/.make/%/from-$(ORIGIN) \
		$(COMPUTE_CODE) $(FIGURE_CODE) $(RENDER_CODE) $(VENV)/.runtime | $(VENV)/.pango
	$(REPORTGEN) outputs $(study) --out $(BUILD)/$* --depfile $(BUILD)/.make/$*/outputs.d

$(BUILD)/%/archive.zip: $(BUILD)/%/appendix.html $(BUILD)/%/manifest.json
	$(REPORTGEN) archive $(study) --out $(BUILD)/$*

# Another study of the same name must not pass for this one.
$(ORIGINS):
	@mkdir -p $(@D) && rm -f $(@D)/from-* && touch $@

# --- Evidence

validate: $(VENV)/.runtime | $(VENV)/.pango ## write the validation report
	$(REPORTGEN) validate --out $(BUILD)/validation

reproduce: $(VENV)/.runtime | $(VENV)/.pango ## rerun the papers' simulations at full size (long)
	$(REPORTGEN) simulate slud-1984 --out $(BUILD)/reproduce/slud-1984
	$(REPORTGEN) simulate chen-chang-2007 --out $(BUILD)/reproduce/chen-chang-2007
	$(REPORTGEN) simulate fay-2013 --out $(BUILD)/reproduce/fay-2013

coverage-check: $(VENV)/.runtime ## check the appendix's coverage figures against the true coverage (long)
	$(VENV)/bin/python -m tools.coverage_check
	$(VENV)/bin/python -m tools.blind_spots

operating-characteristics: $(VENV)/.runtime ## simulate the tests' sizes and the models' coverage, and rewrite docs/error-rates.md (long)
	$(VENV)/bin/python -m tools.operating_characteristics

test: $(VENV)/.dev | $(VENV)/.pango ## run the tests
	$(VENV)/bin/$(PYTEST)

test-reuse: $(VENV)/.dev | $(VENV)/.pango ## compare a warm build with a cold one after an edit of every study key (long)
	REPORTGEN_EVERY_EDIT=1 $(VENV)/bin/pytest -q -n auto tests/pipeline/test_reuse.py

check: $(VENV)/.dev ## lint, and check the types and the direction of imports
	$(VENV)/bin/ruff check
	$(VENV)/bin/ruff format --check
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports

wheel-check: $(VENV)/.dev | $(VENV)/.pango ## install a wheel in a new environment and use it there
	tools/check-install $(VENV) wheel

git-check: $(VENV)/.dev | $(VENV)/.pango ## the same, from this checkout's git URL
	tools/check-install $(VENV) git

test-lowest test-newest: test-%: $(VENV)/.dev ## run the tests on the oldest declared, or the newest, libraries
	$(VENV)/bin/uv venv -q --clear --python $(VENV)/bin/python $(VENV)-$*
	$(VENV)/bin/uv pip install -q --python $(VENV)-$* --compile-bytecode --group test \
		--resolution $(if $(filter lowest,$*),lowest-direct,highest) -e '.[cluster,parquet,r]'
	$(VENV)-$*/bin/$(PYTEST)

bench: $(VENV)-plain/.ready $(VENV)-bench/.ready | $(VENV)/.pango ## measure against the peers (long; needs R), and rewrite docs/performance.md's tables
	$(VENV)-plain/bin/python -m benchmarks $(addsuffix bin/python,$(dir $^)) $(ONLY)

agreement: $(VENV)/.runtime ## rewrite the counts of checks in docs/agreement.md
	$(VENV)/bin/python -m tools.agreement

manual: $(VENV)/.runtime ## rewrite the manual's reference tables from the code
	$(VENV)/bin/python -m tools.manual

# --- Set-up

define new_environment
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("Python 3.11 or later is needed: make PYTHON=python3.12")'
	test -x $1/bin/pip || $(PYTHON) -m venv $1
	$1/bin/pip install -q -r $2
	$1/bin/pip install -q --no-deps -e .
	@touch $@
endef

$(VENV)/.runtime: requirements/runtime.txt
	$(call new_environment,$(VENV),$<)

$(VENV)/.dev: requirements/dev.txt $(VENV)/.runtime
	$(VENV)/bin/pip install -q -r $<
	@touch $@

# For the benchmarks: what a user has, since the extras change pandas' speed.
$(VENV)-plain/.ready: requirements/runtime.txt
	$(call new_environment,$(VENV)-plain,$<)

# lifelines needs an older pandas, so the peers get an environment of their own.
$(VENV)-bench/.ready: requirements/bench.txt
	$(call new_environment,$(VENV)-bench,$<)

$(VENV)/.pango: | $(VENV)/.runtime
	@if tools/ensure-pango $(VENV)/bin/python; then touch $@; fi

PIN = $(VENV)/bin/uv pip compile -q pyproject.toml --universal --python-version 3.11 --no-header --no-annotate
pins: $(VENV)/.dev ## move the pinned versions to the newest releases
	$(PIN) --upgrade --all-extras --group test --group lint -o requirements/dev.txt
	$(PIN) --upgrade -c requirements/dev.txt -o requirements/runtime.txt
	$(PIN) --upgrade --group bench -o requirements/bench.txt

clean: ## remove build/ and the caches; the environment stays
	rm -rf build .hypothesis .import_linter_cache .mypy_cache .pytest_cache .ruff_cache

help: ## show this list
	@sed -n 's/^\([a-z -]*\):.*## \(.*\)/\1|\2/p' Makefile | awk -F'|' '{ printf "  make %-24s %s\n", $$1, $$2 }'
