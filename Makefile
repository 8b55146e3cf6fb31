PYTHON ?= python3
BIN := .venv/bin
# Each stamp stands for an installed set of packages.
BASE := .venv/.installed
DEV := .venv/.installed-dev
BENCH := .venv/.installed-bench
OLD_DUCKDB := .venv/duckdb-1.0
LOWEST := .venv-lowest/.installed

.PHONY: demo test test-quick test-lowest lint docs figures bench bench-workflow bench-events models recognisers slurm-test config kernels pins graph

demo: $(BASE)
	$(BIN)/pulsefuse run demo

# Many tests wait on a command, so three workers keep even two cores busy.
test: $(DEV) $(OLD_DUCKDB)
	$(BIN)/pytest -q -n 3 --dist loadfile --no-loadscope-reorder

# The equations, the readers and one tiny study, for use while working.
test-quick: $(DEV)
	$(BIN)/pytest -q -n 2 --dist loadfile tests/workflow/test_tiny_study.py tests/papers tests/inputs/records \
		tests/inputs/test_label_tables.py tests/tracking/test_hypotension.py tests/outputs/test_views_by_hand.py

# With the oldest version that we allow of each library, run a few tests that together use them all.
# Old versions warn of each other, which is not ours to mend.
test-lowest: $(LOWEST)
	.venv-lowest/bin/pytest -q -p no:cacheprovider -W ignore -n 2 --dist loadfile tests/papers/estimate \
		tests/inputs/records/test_read_binary.py tests/inputs/records/test_read_edf.py tests/inputs/download/test_download_cache.py \
		tests/api/test_front_door.py tests/workflow/test_provenance.py -k 'not test_provenance or profile'

lint: $(DEV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile rules
	out=$$(mktemp -d) && $(BIN)/snakemake --lint --directory $$out && rm -r $$out

docs: $(DEV)
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env docs site

# Needs Graphviz and the real records.
figures: $(DEV)
	dot -Tsvg docs/architecture.dot -o docs/architecture.svg
	$(BIN)/python docs/picture.py "$${PULSEFUSE_TEST_DATA:-../shared/data}/awkward/flushes/3975656_0013"
	set -e; PATH=$(abspath $(BIN)):$$PATH; out=$$(mktemp -d); cd $$out; python $(CURDIR)/docs/run_tutorials.py --write; rm -r $$out

bench: $(BENCH)
	$(BIN)/python -m benchmarks.kernels
	$(BIN)/python -m benchmarks.heartbeats
	$(BIN)/python -m benchmarks.long_record
	$(BIN)/python -m benchmarks.reading
	$(BIN)/python -m benchmarks.tracking
	$(BIN)/python -m benchmarks.live
	$(BIN)/python -m benchmarks.first_use
	PYTHONPATH=tests $(BIN)/python -m benchmarks.downloading
	$(BIN)/python -m benchmarks.planning
	$(BIN)/python -m benchmarks.workflow

bench-workflow: $(BENCH)
	$(BIN)/python -m benchmarks.workflow --hours 160

bench-events: $(DEV)
	$(BIN)/python -m benchmarks.events

# Rebuilds every shipped model (docs/development.md). Each file learns from the folds before its colon.
models: recognisers
	set -e; out=$$(mktemp -d); for pair in 0,1:model 1:without_fold_0 0:without_fold_1; do \
		$(BIN)/pulsefuse run short heartbeat_study --records "$(RECORDS)" --out $$out/$${pair#*:} \
			--set heartbeats.retrain=true --set "training_folds=[$${pair%:*}]" --set "studies=[ecg_noise]" \
			--set ecg_noise.records="$(NOISE)"; \
		cp $$out/$${pair#*:}/work/train_heart/*/model.json workflow_lib/robust/heart/$${pair#*:}.json; \
	done; rm -r $$out

# The recogniser that users get, those that each lack a fold, and the six that each never see one artifact.
TRAIN = $(BIN)/pulsefuse run short recogniser --records "$(RECORDS)" --set recognition.retrain=true \
	--set select.min_duration_s=40 --set select.min_ecg_sqi=0.5
recognisers: $(DEV)
	@test -d "$(RECORDS)" || { echo "Name the folder of records: make recognisers RECORDS=..."; exit 2; }
	set -e; out=$$(mktemp -d); for pair in 0,1:model 0:without_fold_1 1:without_fold_0; do \
		$(TRAIN) --out $$out/$${pair#*:} --set recognition.effort=2 --set "training_folds=[$${pair%:*}]"; \
		cp $$out/$${pair#*:}/work/train/*/model.json workflow_lib/robust/recognition/$${pair#*:}.json; \
	done; \
	for name in sat_max sat_min reduced_pp square high_freq impulse; do \
		$(TRAIN) --out $$out/$$name --set recognition.effort=0.2 --set "recognition.train_without=[$$name]"; \
		cp $$out/$$name/work/train/*/model.json workflow_lib/robust/recognition/blind/$$name.json; \
	done; rm -r $$out

# Needs a running Slurm (docs/cluster.md).
slurm-test: $(DEV)
	$(BIN)/pytest -q -m slurm tests/workflow/cluster

config: $(BASE)
	$(BIN)/python -m workflow_lib.config.generate

kernels: $(DEV)
	$(BIN)/python tests/list_kernels.py

pins:
	rm -rf .venv-pins
	$(PYTHON) -m venv .venv-pins
	.venv-pins/bin/pip install -q '.[formats,slurm]'
	.venv-pins/bin/pip list --format freeze --exclude pulsefuse --exclude pip --exclude setuptools > envs/requirements.txt
	rm -rf .venv-pins
	sed -i '/^      - /d' envs/conda.yaml && sed 's/^/      - /' envs/requirements.txt >> envs/conda.yaml

# Needs Graphviz.
graph: $(BASE)
	$(BIN)/python docs/rule_graph.py | dot -Tsvg -o docs/rule_graph.svg

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "pulsefuse needs Python 3.11 or later")'
	$(PYTHON) -m venv .venv

$(BASE): pyproject.toml envs/requirements.txt | $(BIN)/pip
	$(BIN)/pip install -q --disable-pip-version-check -c envs/requirements.txt -e .
	touch $@

$(DEV): pyproject.toml envs/requirements.txt envs/requirements-dev.txt | $(BIN)/pip
	$(BIN)/pip install -q --disable-pip-version-check $(PIP_FLAGS) -c envs/requirements.txt -c envs/requirements-dev.txt \
		-e '.[dev,formats,slurm]'
	touch $(BASE) $@

# The oldest client that must open our databases.
$(OLD_DUCKDB): | $(BIN)/pip
	$(BIN)/pip install -q --disable-pip-version-check --no-compile --no-deps --target $@ duckdb==1.0.0

$(BENCH): $(BASE)
	$(BIN)/pip install -q --disable-pip-version-check -c envs/requirements.txt -e '.[bench,formats]'
	touch $@

$(LOWEST): pyproject.toml envs/lowest.py
	$(PYTHON) -m venv --clear .venv-lowest
	$(PYTHON) envs/lowest.py > .venv-lowest/constraints.txt
	.venv-lowest/bin/pip install -q --disable-pip-version-check --no-compile -c .venv-lowest/constraints.txt \
		-c envs/requirements-dev.txt -e '.[formats]' edfio hypothesis pytest pytest-xdist vitaldb
	touch $@
