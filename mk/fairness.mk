# The daemon's promise to each client, under a crowd of others. It is timed, so not a part of CI.

.PHONY: fairness
fairness: $(DAEMON) | test-packages ## time small plans among demanding clients; FAIRNESS='--seed N'
	@$(RUN_PYTHON) tests/endurance/fairness.py $(DAEMON) $(FAIRNESS)
