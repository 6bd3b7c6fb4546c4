# A client that a standard generator makes from openapi.yaml must be able to plan.

CLIENT_GENERATOR := $(BUILD)/client-generator/bin/openapi-python-client

CI_TARGETS += test-client

.PHONY: test-client

$(CLIENT_GENERATOR):
	@scripts/install-packages python3-venv
	$(PYTHON) -m venv $(BUILD)/client-generator
	$(@D)/pip install --quiet 'openapi-python-client==0.29.1'

test-client: $(DAEMON) $(CLIENT_GENERATOR) | test-packages ## generate a client from openapi.yaml, and plan with it
	@CLIENT_GENERATOR=$(abspath $(CLIENT_GENERATOR)) $(PYTEST) tests/client
