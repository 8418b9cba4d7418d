# Every target does its own set-up, in .venv.
VENV := .venv
BIN := $(VENV)/bin
PIP_INSTALL = $(BIN)/uv pip install --quiet --python $(BIN)/python
JAZZY := build/jazzy
OLDEST := build/oldest
SCENARIO := follow_indoors

# The ROS wheels restart Python once, and this guard must not reach another environment.
unexport _ROS_WHEELS_BOOTSTRAP_COMPLETE
# The build and the tests start Python hundreds of times, which is slow without cached bytecode.
unexport PYTHONDONTWRITEBYTECODE
export UV_SYSTEM_CERTS := 1
export TURRET_GUIDANCE_BUILD_CACHE := $(abspath $(VENV))/messages

# Built messages suit one install only, so any other gets a copy of the tree.
define copy_tree
rm -rf $(1) && mkdir -p $(1)
git ls-files --cached --others --exclude-standard | tar -c -T - --ignore-failed-read | tar -x -C $(1)
endef

.PHONY: demo test pytest lint test-jazzy test-oldest benchmark docs clean

demo: $(VENV)/.installed
	@out=out/demo-$$(date +%Y%m%d-%H%M%S); \
	if $(BIN)/python -c 'import rclpy' 2>/dev/null; then verb=sil; else verb=sim; \
	  echo "There is no ROS for this platform, so this runs sim: the same loop without ROS."; fi; \
	$(BIN)/turret-guidance $$verb $(SCENARIO) --out $$out --animate $$out/animation.gif

# mypy uses one core, so the tests start beside it.
test: $(VENV)/.tools $(VENV)/.trials
	@$(MAKE) --no-print-directory --jobs 2 lint pytest

# Three workers keep two cores busy, as the tests of the nodes often wait.
pytest: $(VENV)/.tools $(VENV)/.trials
	$(BIN)/pytest -n 3 --dist worksteal

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

test-jazzy: | $(BIN)/uv
	$(call copy_tree,$(JAZZY))
	$(BIN)/uv venv --quiet --python $(BIN)/python $(JAZZY)/.venv
	$(BIN)/uv pip install --quiet --python $(JAZZY)/.venv -r scripts/jazzy-build.txt
	cd $(JAZZY) && . .venv/bin/activate && $(abspath $(BIN))/uv pip install --quiet --no-build-isolation -e . -r scripts/tools.txt
	cd $(JAZZY) && .venv/bin/python -c 'import importlib.metadata as m; print("rclpy", m.version("ros-rclpy"))'
	cd $(JAZZY) && .venv/bin/pytest -n 2 test/ros

# matplotlib 3.6 has no wheels after Python 3.11. uv finds or fetches a Python that suits.
# The warning is SciPy 1.11's own, from the SLSQP that some tests compare with.
test-oldest: | $(BIN)/uv
	$(call copy_tree,$(OLDEST))
	ln -sfn $(abspath ../shared) build/shared
	$(BIN)/uv venv --quiet --python '>=3.10,<3.12' $(OLDEST)/.venv
	$(BIN)/uv pip install --quiet --python $(OLDEST)/.venv -r scripts/oldest.txt
	$(BIN)/uv pip install --quiet --python $(OLDEST)/.venv --no-build-isolation -e $(OLDEST) -r scripts/oldest.txt
	cd $(OLDEST) && .venv/bin/pytest --ignore test/ros -W 'ignore:Values in x were outside bounds' $(or $(ONLY),-n 2)

benchmark: $(VENV)/.installed $(VENV)/.trials
	$(PIP_INSTALL) casadi psutil
	$(BIN)/python -m benchmarks $(if $(FULL),--full) $(ONLY)

docs: $(VENV)/.installed
	$(BIN)/python scripts/make_docs.py

clean:
	rm -rf $(VENV) build *.egg-info turret_guidance/msg turret_guidance/action turret_guidance/*.so

$(BIN)/uv:
	@scripts/environment.sh $(VENV)

$(VENV)/.installed: setup.py pyproject.toml package.xml $(wildcard msg/* action/* launch/*.py config/*.* config/maps/*) | $(BIN)/uv
	@echo "Setting up $(VENV); compiling the messages takes about a minute."
	@$(PIP_INSTALL) -e .
	@touch $@

$(VENV)/.tools: $(VENV)/.installed scripts/tools.txt
	@$(PIP_INSTALL) -r scripts/tools.txt
	@touch $@

$(VENV)/.trials: $(VENV)/.installed scripts/trials.txt
	@$(PIP_INSTALL) -r scripts/trials.txt
	@touch $@
