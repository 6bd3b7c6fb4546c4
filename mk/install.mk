# Installing the daemon and the core library, and the Debian package of both.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
UNITDIR ?= $(PREFIX)/lib/systemd/system

# Goes up when a program linked against the last release would break.
SONAME := librvg.so.0
LIBRARY := $(BUILD)/library
OBJCOPY ?= objcopy

CI_TARGETS += test-install

.PHONY: library install uninstall deb test-install

library: $(LIBRARY)/librvg.a $(LIBRARY)/$(SONAME) ## build the core as a static and a shared library

$(LIBRARY)/pic/librvg.a: FORCE | build-packages
	@$(MAKE) -s VARIANT=release BUILD=$(@D) CFLAGS='$(CFLAGS) -fPIC -fno-semantic-interposition' $@

# The whole core as one object, in which only the functions of the public header stay global.
$(LIBRARY)/rvg.o: $(LIBRARY)/pic/librvg.a core/rvg.h $(wildcard core/rvg/*.h)
	@$(CC) -E -P core/rvg.h | grep -o '\<rvg_[a-z0-9_]*(' | tr -d '(' > $(@D)/exports
	@$(CC) -r -nostdlib -Wl,--whole-archive $< -Wl,--no-whole-archive -o $@
	@$(OBJCOPY) --keep-global-symbols=$(@D)/exports $@

$(LIBRARY)/librvg.a: $(LIBRARY)/rvg.o
	@rm -f $@
	@$(AR) rcs $@ $<

$(LIBRARY)/$(SONAME): $(LIBRARY)/rvg.o
	@echo "link $@"
	@$(CC) -shared -pthread $(LDFLAGS) -Wl,-soname,$(SONAME),--no-undefined $< -lm -o $@

$(BUILD)/rvgd.1: packaging/rvgd.1.in packaging/manual.sh $(DAEMON)
	@packaging/manual.sh $(DAEMON) < $< > $@

# $(call fill,TEMPLATE,FILE) installs the template with the chosen folders in it.
fill = sed $(foreach name,VERSION PREFIX BINDIR LIBDIR INCLUDEDIR DATADIR,-e 's|@$(name)@|$($(name))|g') \
	$(1) | install -D -m 644 /dev/stdin "$(DESTDIR)$(2)"

install: $(DAEMON) library $(BUILD)/rvgd.1 ## install under PREFIX, staged in DESTDIR
	install -D -t "$(DESTDIR)$(BINDIR)" $(DAEMON)
	install -D -m 644 -t "$(DESTDIR)$(LIBDIR)" $(LIBRARY)/librvg.a $(LIBRARY)/$(SONAME)
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/librvg.so"
	install -D -m 644 -t "$(DESTDIR)$(INCLUDEDIR)" core/rvg.h
	install -D -m 644 -t "$(DESTDIR)$(INCLUDEDIR)/rvg" core/rvg/*.h
	install -D -m 644 -t "$(DESTDIR)$(DATADIR)/rvgd/examples" examples/environments/*.json
	install -D -m 644 -t "$(DESTDIR)$(DATADIR)/doc/rvgd" README.md openapi.yaml
	@for file in $(call find,docs,*); do \
		install -D -m 644 $$file "$(DESTDIR)$(DATADIR)/doc/rvgd/$$file" || exit; done
	@$(call fill,packaging/rvg.pc.in,$(LIBDIR)/pkgconfig/rvg.pc)
	@$(call fill,packaging/rvgd.service.in,$(UNITDIR)/rvgd.service)
	@$(call fill,$(BUILD)/rvgd.1,$(DATADIR)/man/man1/rvgd.1)

uninstall: ## remove what `make install` put there; environments and caches stay
	rm -f "$(DESTDIR)$(BINDIR)/rvgd" "$(DESTDIR)$(INCLUDEDIR)/rvg.h" \
		$(foreach file,librvg.a librvg.so $(SONAME) pkgconfig/rvg.pc,"$(DESTDIR)$(LIBDIR)/$(file)") \
		"$(DESTDIR)$(UNITDIR)/rvgd.service" "$(DESTDIR)$(DATADIR)/man/man1/rvgd.1"
	rm -rf "$(DESTDIR)$(INCLUDEDIR)/rvg" "$(DESTDIR)$(DATADIR)/rvgd" "$(DESTDIR)$(DATADIR)/doc/rvgd"

deb: $(DAEMON) library $(BUILD)/rvgd.1 ## build the Debian package, into build/
	@scripts/install-packages dpkg-dev
	@rm -rf $(BUILD)/deb
	@$(MAKE) -s install DESTDIR="$(abspath $(BUILD))/deb/debian/rvgd" PREFIX=/usr \
		LIBDIR=/usr/lib/$$(dpkg-architecture -q DEB_HOST_MULTIARCH) UNITDIR=/lib/systemd/system
	@packaging/debian/build.sh $(BUILD)/deb $(VERSION) $(BUILD)

test-install: $(DAEMON) library | test-packages ## test `make install` and the installed library
	@scripts/install-packages pkgconf man-db systemd
	@$(DEPLOY_PYTEST) tests/deploy/test_install.py
