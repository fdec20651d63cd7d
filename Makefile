PYTHON := .venv/bin/python
export PYTHONPATH := $(CURDIR)/build/plugins
export QT_QPA_PLATFORM := offscreen

.PHONY: demo test lint package install accuracy models docs setup

demo: setup
	$(PYTHON) scripts/demo.py

test: setup
	$(PYTHON) -m pytest

# The checkout's folder may have any name, so mypy sees it through the link.
lint: setup
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check .
	PYTHONPATH= $(PYTHON) -m mypy build/plugins/mmt_fusion scripts benchmarks

package:
	python3 scripts/package.py

install: setup
	$(PYTHON) scripts/package.py --install

accuracy: setup
	$(PYTHON) benchmarks/accuracy.py
	$(PYTHON) benchmarks/robustness.py

models: setup
	$(PYTHON) scripts/make_models.py

docs: setup
	$(PYTHON) scripts/make_reference.py

setup: .venv/ready
	@$(PYTHON) scripts/qgis_runner.py

.venv/ready: scripts/setup.sh scripts/requirements.txt
	sh scripts/setup.sh
