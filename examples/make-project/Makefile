# `make` writes the UPPAAL file and the diagram; `make check` answers the queries.
#
# With dtac installed under /usr or /usr/local, `include dtac.mk` is enough. These two lines find
# the file beside the dtac on PATH, in any installed tree or build folder.
dtac_folder := $(shell dirname "$$(realpath "$$(command -v dtac)")" | sed 's/ /\\ /g')
-include $(dtac_folder)/../share/dtac/dtac.mk $(dtac_folder)/share/dtac/dtac.mk

DTACFLAGS = -Werror

.PHONY: all check clean
all: heartbeat.xml heartbeat.svg
check: heartbeat.checked

clean:
	rm -rf heartbeat.xml heartbeat.svg heartbeat.checked heartbeat.junit.xml $(DTAC_DEPDIR)
