# The viewer's checks, the manual's tests and its picture.
# The Makefile itself embeds server/web/.

# Only the targets below install the browser, so that `make test` needs none.
BROWSER_PACKAGES := chromium chromium-headless-shell chromium-driver python3-selenium python3-pil \
	fonts-liberation
# ESLint's package only recommends what it needs to read its settings and print a report.
LINT_PACKAGES += eslint node-js-yaml node-chalk node-strip-ansi node-text-table node-typescript
LINT_TARGETS += lint-viewer
CI_TARGETS += test-viewer
PYTEST_PATHS += tests/docs

.PHONY: browser-packages lint-viewer test-viewer picture

browser-packages: test-packages
	@scripts/install-packages $(BROWSER_PACKAGES)

# NODE_PATH lets a Node.js from elsewhere find Debian's modules.
lint-viewer: | lint-packages
	@NODE_PATH=/usr/share/nodejs:/usr/lib/nodejs eslint server/web
	@tsc --project server/web

test-viewer: $(DAEMON) | browser-packages ## test the viewer in Chromium; screenshots go to build/
	@SCREENSHOTS=$(abspath $(BUILD))/screenshots $(PYTEST) tests/viewer

picture: $(DAEMON) | test-packages ## draw the README's picture again
	@$(RUN_PYTHON) scripts/draw_picture.py $(DAEMON) docs/warehouse.svg
