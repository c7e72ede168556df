# `make mqtt.svg` and `make cfma.svg` plot a probability against the number of nodes.
DTAC ?= $(firstword $(wildcard ../build/dtac) dtac)
SWEEP = python3 sweep.py --dtac $(DTAC) --output $@

plots: mqtt.svg cfma.svg

mqtt.svg: mqtt.dta sweep.py
	$(SWEEP) $< --constants PUBLISHERS SUBSCRIBERS --to 9 --queries published will

cfma.svg: cfma.dta sweep.py
	$(SWEEP) $< --constants STATIC --to 8 --queries associated_at_once collision

.PHONY: plots
