PYTHON := .venv/bin/python
export PYTHONPATH := $(CURDIR)/build/plugins
export QT_QPA_PLATFORM := offscreen

.PHONY: demo test test-on lint package release install accuracy bench bench-packed bench-season filters models docs translations-extract translations-compile setup

demo: setup
	$(PYTHON) scripts/demo.py

# A process for each core, so BLAS gets one thread. glibc keeps the memory that arrays free, and the
# bytecode spares each qgis_process from compiling the plugin where Python is told to write none.
test: export OPENBLAS_NUM_THREADS := 1
test: export OMP_NUM_THREADS := 1
test: export MALLOC_MMAP_THRESHOLD_ := 33554432
test: export MALLOC_TRIM_THRESHOLD_ := 268435456
test: setup
	$(PYTHON) -m compileall -q algorithms mmt_plugin
	$(PYTHON) -m pytest -n auto --maxprocesses 8 --dist worksteal

test-on:
	sh scripts/test_on.sh "$(SUITE)"

# The checkout's folder may have any name, so mypy sees it through the link.
lint: setup
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check .
	PYTHONPATH= $(PYTHON) -m mypy build/plugins/mmt_fusion scripts benchmarks
	.venv/bin/lint-imports --no-cache --no-logo
	$(PYTHON) -m bandit -q -r __init__.py __main__.py stages.py algorithms mmt_plugin

package: setup
	$(PYTHON) scripts/package.py

# make release EMAIL=... HOMEPAGE=... REPOSITORY=... TRACKER=...
release: setup
	$(PYTHON) scripts/release.py

install: setup
	$(PYTHON) scripts/package.py --install

accuracy: setup
	$(PYTHON) benchmarks/real_images.py
	$(PYTHON) benchmarks/series.py
	$(PYTHON) benchmarks/verdict.py
	$(PYTHON) benchmarks/accuracy.py
	PYTHONPATH=$(PYTHONPATH):scripts $(PYTHON) benchmarks/stages.py
	$(PYTHON) benchmarks/disturbances.py
	$(PYTHON) benchmarks/ablation.py
	$(PYTHON) benchmarks/sinusoidal.py
	$(PYTHON) benchmarks/robustness.py
	$(PYTHON) benchmarks/calibration.py
	$(PYTHON) benchmarks/workflows.py

filters: setup
	PYTHONPATH=$(PYTHONPATH):benchmarks $(PYTHON) scripts/train_filters.py build/training

models: setup
	$(PYTHON) scripts/make_models.py

docs: setup
	$(PYTHON) scripts/make_reference.py
	$(PYTHON) scripts/make_stage_picture.py

bench: setup
	PYTHONPATH=$(PYTHONPATH):scripts $(PYTHON) benchmarks/speed.py $(SECTIONS)

bench-season: setup
	PYTHONPATH=$(PYTHONPATH):scripts $(PYTHON) benchmarks/season.py $(SECTIONS)

bench-packed: setup
	PYTHONPATH=$(PYTHONPATH):scripts $(PYTHON) benchmarks/packed.py $(SECTIONS)

translations-extract: setup
	$(PYTHON) scripts/extract_messages.py

translations-compile: setup
	/usr/lib/qt5/bin/lrelease i18n/*.ts

setup: .venv/ready
	@$(PYTHON) scripts/qgis_runner.py

.venv/ready: scripts/setup.sh scripts/requirements.txt
	sh scripts/setup.sh
