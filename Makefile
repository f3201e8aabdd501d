DATA ?= ml-latest-small
STORE ?= var/model
LOG ?= var/ratings.db
PORT ?= 8080

USHER := node dist/cli/main.js
ADDON := build/Release/kernels.node
INSTALLED := node_modules/.package-lock.json
PEERS := var/peers/.installed
RUFF := var/lint/bin/ruff

# Where Node ships its headers, node-gyp need not download them.
NODE_PREFIX := $(shell node -p "path.resolve(fs.realpathSync(process.execPath), '../..')")
ifneq ($(wildcard $(NODE_PREFIX)/include/node/node_api.h),)
export npm_config_nodedir ?= $(NODE_PREFIX)
endif

# Through the environment, a path stays one word whatever it holds.
export DATA STORE LOG

.PHONY: build dependencies demo train serve test test-integration lint format monitoring bench bench-peers clean

build: $(ADDON)
	@npm run --silent build

dependencies: $(INSTALLED)

$(INSTALLED): package-lock.json
	npm ci --ignore-scripts
	npm_config_build_from_source=true JOBS=max npm rebuild hnswlib-node better-sqlite3
	@touch $@

$(ADDON): binding.gyp $(wildcard kernels/src/*.* kernels/src/simd/*) | $(INSTALLED)
	npm run --silent build:kernels

demo: build
	$(USHER) generate --out var/demo/data --scale 0.01
	$(USHER) train --data var/demo/data --out var/demo/model --ratings-log var/demo/ratings.db
	$(USHER) serve --model var/demo/model --ratings-log var/demo/ratings.db --port $(PORT) --log-level warn

train: build
	$(USHER) train --data "$$DATA" --out "$$STORE" --ratings-log "$$LOG"

serve: build
	$(USHER) serve --model "$$STORE" --ratings-log "$$LOG" --port $(PORT)

test: build
	npm test

test-integration: build
	test/integration/components/install.sh
	. test/integration/components/quick-compiler.sh && npx vitest run --config vitest.integration.config.ts $(ONLY)

$(RUFF):
	python3 -m venv var/lint
	var/lint/bin/pip install --quiet --disable-pip-version-check ruff==0.17.8

lint: $(INSTALLED) $(RUFF)
	npm run lint
	npm run typecheck
	$(RUFF) check
	$(RUFF) format --check

format: $(INSTALLED) $(RUFF)
	npm run format
	$(RUFF) format

monitoring: build
	node dist/k8s/monitoring/main.js

bench: build
	node dist/bench/main.js $(ONLY)

$(PEERS): bench/peers/requirements.txt
	python3 -m venv $(@D)
	$(@D)/bin/pip install --quiet --requirement $<
	@touch $@

bench-peers: build $(PEERS)
	node dist/bench/peers/main.js $(ONLY)

clean:
	rm -rf build dist
