# Every target does its own set-up, in .venv.
VENV := .venv
BIN := $(VENV)/bin
PIP_INSTALL = $(BIN)/uv pip install --quiet --python $(BIN)/python
JAZZY := build/jazzy

# The ROS wheels restart Python once, and this guard must not reach another environment.
unexport _ROS_WHEELS_BOOTSTRAP_COMPLETE
export UV_SYSTEM_CERTS := 1
export UV_COMPILE_BYTECODE := 1

.PHONY: demo test lint test-jazzy benchmark docs clean

demo: $(VENV)/.installed
	@out=out/demo-$$(date +%Y%m%d-%H%M%S); \
	if $(BIN)/python -c 'import rclpy' 2>/dev/null; then verb=sil; else verb=sim; \
	  echo "There is no ROS for this platform, so this runs sim: the same loop without ROS."; fi; \
	$(BIN)/turret-guidance $$verb paper --out $$out

test: lint
	$(BIN)/pytest -n 2

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# Built messages suit one distro only, so Jazzy gets a copy of the tree.
test-jazzy: $(VENV)/.installed
	rm -rf $(JAZZY) && mkdir -p $(JAZZY)
	git ls-files --cached --others --exclude-standard | tar -c -T - --ignore-failed-read | tar -x -C $(JAZZY)
	$(BIN)/uv venv --quiet --python $(BIN)/python $(JAZZY)/.venv
	$(BIN)/uv pip install --quiet --python $(JAZZY)/.venv -r scripts/jazzy-build.txt
	cd $(JAZZY) && . .venv/bin/activate && $(abspath $(BIN))/uv pip install --quiet --no-build-isolation -e . -r scripts/tools.txt
	cd $(JAZZY) && .venv/bin/python -c 'import importlib.metadata as m; print("rclpy", m.version("ros-rclpy"))'
	cd $(JAZZY) && .venv/bin/pytest -n 2 test/ros

benchmark: $(VENV)/.installed
	$(PIP_INSTALL) casadi osqp psutil
	$(BIN)/python -m benchmarks $(ONLY)

docs: $(VENV)/.installed
	$(BIN)/python scripts/make_docs.py

clean:
	rm -rf $(VENV) build *.egg-info turret_guidance/msg turret_guidance/*.so

$(VENV)/.installed: setup.py pyproject.toml package.xml $(wildcard msg/* launch/*.py config/*)
	@echo "Setting up $(VENV); compiling the messages takes about a minute."
	@test -x $(BIN)/uv || scripts/environment.sh $(VENV)
	@$(PIP_INSTALL) -e .
	@touch $@

$(VENV)/.tools: $(VENV)/.installed scripts/tools.txt
	@$(PIP_INSTALL) -r scripts/tools.txt
	@touch $@
