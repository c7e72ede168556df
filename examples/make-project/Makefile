# `make` writes the UPPAAL file and the diagram; `make check` answers the queries.
#
# With dtac installed under /usr or /usr/local, `include dtac.mk` is enough. This finds the file
# beside the dtac on PATH, wherever that is.
dtac_folder := $(dir $(realpath $(shell command -v dtac)))
include $(or $(firstword $(wildcard $(dtac_folder)../share/dtac/dtac.mk $(dtac_folder)share/dtac/dtac.mk)),dtac.mk)

DTACFLAGS = -Werror

.PHONY: all check clean
all: heartbeat.xml heartbeat.svg
check: heartbeat.checked

clean:
	rm -rf heartbeat.xml heartbeat.svg heartbeat.checked heartbeat.junit.xml $(DTAC_DEPDIR)
