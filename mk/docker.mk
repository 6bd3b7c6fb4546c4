# The container images, and their tests on a real engine.

CI_TARGETS += test-docker-if-engine
MYPY_PATHS += tests/deploy/deployment.py

# A file's tests share a deployment, and run in order.
DEPLOY_PYTEST = RVGD_VERSION=$(VERSION) RVGD_BUILD=$(BUILD) $(PYTEST) --dist loadfile
WITH_BASE = RVGD_BASE=$${RVGD_BASE:-$$(docker/base-image.sh)} && export RVGD_BASE &&
DOCKER_BUILD = $(WITH_BASE) docker build --force-rm --build-arg BASE=$$RVGD_BASE

.PHONY: images base-image daemon-image proxy-image list-build-packages
.PHONY: test-docker test-docker-if-engine test-swarm test-gdal-image

images: daemon-image proxy-image ## build the images rvgd and rvgd-proxy, with or without a registry

base-image:
	@$(WITH_BASE) echo "Building on $$RVGD_BASE"

daemon-image: base-image
	@$(DOCKER_BUILD) --build-arg GDAL=$${RVGD_GDAL:-no} -t $${RVGD_IMAGE:-rvgd} .

proxy-image: base-image
	@$(DOCKER_BUILD) --quiet -t $${RVGD_PROXY_IMAGE:-rvgd-proxy} docker/proxy

# For the Dockerfile.
list-build-packages:
	@echo $(sort $(BUILD_PACKAGES))

# Under names of their own, so that a test never replaces an image that is in use.
test-docker test-swarm: export RVGD_IMAGE := rvgd:test
test-docker test-swarm: export RVGD_PROXY_IMAGE := rvgd-proxy:test

test-docker: images deb | test-packages ## test the image, the compose file and the Debian package
	@docker compose version >/dev/null 2>&1 || scripts/install-packages docker-compose
	@$(WITH_BASE) $(DEPLOY_PYTEST) tests/deploy/test_compose.py tests/deploy/test_deb.py

test-gdal-image: export RVGD_IMAGE := rvgd:test-gdal
test-gdal-image: export RVGD_GDAL := yes
test-gdal-image: daemon-image | test-packages ## test that the image with GDAL imports a drawing
	@$(DEPLOY_PYTEST) tests/deploy/test_gdal_image.py

test-docker-if-engine:
	@if docker info >/dev/null 2>&1; then $(MAKE) test-docker; \
	else echo "No Docker engine answers, so test-docker is skipped."; fi

test-swarm: images | test-packages ## as root, test the stack on a one-node swarm with no network
	@scripts/install-packages iproute2
	@docker/isolated-engine.sh env $(DEPLOY_PYTEST) tests/deploy/test_swarm.py
