GO ?= go

# The linter is installed apart from the module, so that its requirements do not become ours.
LINT_VERSION := v2.15.0
LINT_DIR := build/golangci-lint-$(LINT_VERSION)
GOLANGCI_LINT ?= $(LINT_DIR)/golangci-lint

APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF := build/apidiff-$(APIDIFF_VERSION)/apidiff

# Only the race detector needs a C compiler.
export CGO_ENABLED := 0

.PHONY: build demo gallery test survey test-slurm race lint lint-page api bench dist clean

build:
	$(GO) build -o build/contin ./cmd/contin

demo: build
	build/contin run configs/fitzhugh-nagumo.toml -o build/fitzhugh-nagumo.json --plot build/fitzhugh-nagumo.svg
	build/contin plot build/fitzhugh-nagumo.json -o build/fitzhugh-nagumo.html

include gallery.mk

test:
	$(GO) test ./...
	@$(GO) test -v -run '^TestBrowserIsThere$$' ./branches/plot/page | grep skipped || true

# For example: make survey SURVEY="-models 1-60 -workers 1"
survey:
	$(GO) run ./cmd/internal/survey $(SURVEY)

test-slurm: build
	scripts/test-slurm

race:
	CGO_ENABLED=1 $(GO) test -race -short ./branches/study/... ./cmd/contin
	CGO_ENABLED=1 $(GO) test -race -run 'Explore|Chart' ./branches

lint: $(GOLANGCI_LINT) lint-page
	@files=$$("$$($(GO) env GOROOT)/bin/gofmt" -l .) || exit 1; \
	if [ -n "$$files" ]; then echo "gofmt would change:" $$files; exit 1; fi
	$(GO) vet ./...
	$(GOLANGCI_LINT) run
	cd docs/example && $(GO) vet . && $(abspath $(GOLANGCI_LINT)) run

# The types and the style of the page's scripts. It needs Node.js 20.19 or later.
lint-page: build/page-lint/node_modules
	$</.bin/tsc -p scripts/page-lint
	$</.bin/oxlint -c scripts/page-lint/oxlint.json branches/plot/page/assets/script

build/page-lint/node_modules: scripts/page-lint/package.json scripts/page-lint/package-lock.json
	mkdir -p $(@D) && cp $^ $(@D)
	cd $(@D) && npm ci --ignore-scripts --no-audit --no-fund
	touch $@

$(LINT_DIR)/golangci-lint:
	GOBIN="$(CURDIR)/$(LINT_DIR)" $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

# Each file in api is the export data of a release, from GOFLAGS=-trimpath apidiff -m -w FILE MODULE.
# apidiff reports a break, but exits with 0.
api: $(APIDIFF)
	@for release in api/*.export; do \
		breaks=$$($(APIDIFF) -m -incompatible $$release $$($(GO) list -m) 2>build/apidiff.log) || { cat build/apidiff.log; exit 1; }; \
		if [ -n "$$breaks" ]; then echo "these break programs written against $$release:"; echo "$$breaks"; exit 1; fi; \
	done

$(APIDIFF):
	GOBIN="$(CURDIR)/$(@D)" $(GO) install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

bench:
	$(GO) test -p 1 -run '^$$' -bench . -benchmem ./...

dist:
	GO="$(GO)" scripts/dist

clean:
	rm -rf build
