# Short forms of `python tasks.py TASK`, which first sets up .venv with the pinned packages.
# Pass options as in: make book ARGS="-p experiment-1.ranges 2,3"
PYTHON ?= python3
TASKS := book pdf article serve lab check bench test lint format

.PHONY: $(TASKS)
$(TASKS):
	$(PYTHON) tasks.py $@ $(ARGS)
