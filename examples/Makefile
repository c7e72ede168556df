# `make mqtt.svg` and `make cfma.svg` plot a probability against the number of nodes.
DTAC ?= $(firstword $(wildcard ../build/dtac) dtac)
SWEEP = $(DTAC) sweep $< --epsilon 0.02 --plot $@

plots: mqtt.svg cfma.svg

mqtt.svg: mqtt.dta
	$(SWEEP) -D PUBLISHERS=1..9 -D SUBSCRIBERS=PUBLISHERS --only published --only will

cfma.svg: cfma.dta
	$(SWEEP) -D STATIC=1..8 --only associated_at_once --only collision

.PHONY: plots
