# Pattern rules for .dta models, for GNU make. From NAME.dta they make:
#
#   NAME.xml  NAME.q                         UPPAAL's files
#   NAME.dot  NAME.svg  NAME.png  NAME.pdf   diagrams
#   NAME.html  NAME.report.html              a page of the model, and one with a check's results
#   NAME.checker.c  NAME.checker             a stand-alone checker, as source and compiled
#   NAME.checked                             exists while every query comes out as expected;
#                                            the verdicts are in NAME.junit.xml
#   NAME.covered                             exists while `dtac coverage` lists nothing; its findings
#                                            are in NAME.coverage.xml and NAME.coverage.html
#
# Each is made again when the model or a file that it imports changes, or the options do.

DTAC ?= dtac
# For every command: -D, -I, -Werror.
DTACFLAGS ?=
# For `dtac check` alone: -j, --timeout, --trace.
DTAC_CHECKFLAGS ?=
# For `dtac coverage` alone: -j, --timeout, --tests.
DTAC_COVERAGEFLAGS ?=
# Holds the dependency files, and the command that made each target.
DTAC_DEPDIR ?= .dtac

dtac_empty :=
dtac_space := $(dtac_empty) $(dtac_empty)
dtac_tab := $(dtac_empty)	$(dtac_empty)
dtac_quote = '$(subst ','\'',$1)'
# A file's name, which no command takes for an option.
dtac_file = $(call dtac_quote,$(if $(filter -%,$(firstword $1)),./)$1)
# `include` would split a name at a blank.
dtac_without_blanks = $(subst $(dtac_space),+20,$(subst $(dtac_tab),+09,$1))
dtac_record = $(DTAC_DEPDIR)/$(call dtac_without_blanks,$(subst /,+2F,$(subst +,+2B,$@)))
dtac_depend = -MD -MP -MF $(call dtac_file,$(dtac_record).d)

dtac_build_command = $(strip $(DTAC) build $(DTACFLAGS))
dtac_check_command = $(strip $(DTAC) check $(DTACFLAGS) $(DTAC_CHECKFLAGS))
dtac_coverage_command = $(strip $(DTAC) coverage $(DTACFLAGS) $(DTAC_COVERAGEFLAGS))
# A target is out of date unless its record holds the command $1. Only success writes that.
dtac_differ = $(subst x$1,,x$2)$(subst x$2,,x$1)
dtac_unless_made_by = $(if $(call dtac_differ,$1,$(file <$(dtac_record).cmd)),dtac-again)
dtac_begin = mkdir -p $(call dtac_file,$(DTAC_DEPDIR)) && rm -f $(call dtac_file,$(dtac_record).cmd)
dtac_made_by = printf %s $(call dtac_quote,$1) > $(call dtac_file,$(dtac_record).cmd)
dtac_drop_verdicts = rm -f $(call dtac_file,$*.checked) $(call dtac_file,$*.junit.xml)
dtac_drop_coverage = rm -f $(foreach end,covered coverage.xml coverage.html,$(call dtac_file,$*.$(end)))

# make stops at a model that does not compile, perhaps before it gets to the check.
define dtac_build
@$(dtac_begin)
$(dtac_build_command) $(call dtac_file,$<) -o $(call dtac_file,$@) $(dtac_depend) \
  || { code=$$?; $(dtac_drop_verdicts); $(dtac_drop_coverage); exit $$code; }
@$(call dtac_made_by,$(dtac_build_command))
endef

# None of these targets may become the default one.
dtac_default_goal := $(.DEFAULT_GOAL)
-include $(wildcard $(DTAC_DEPDIR)/*.d $(DTAC_DEPDIR)/.*.d)
.PHONY: dtac-again
dtac-again:
.DEFAULT_GOAL := $(dtac_default_goal)

# The options are compared late, since a makefile may set them after its `include`, or per target.
.SECONDEXPANSION:
# A plain %.dta would now be split at a blank or a bar. Each of those needs a backslash, and the
# backslashes just before it are doubled. A semicolon, which no name can have, marks the place.
dtac_marked = $(subst |,;|,$(subst $(dtac_space),;$(dtac_space),$(subst $(dtac_tab),;$(dtac_tab),$1)))
dtac_escaped = $(if $(findstring \;,$1),$(call dtac_escaped,$(subst \;,;\\,$1)),$(subst ;,\,$1))
# The target's name with .dta for its ending $1.
dtac_model = $(call dtac_escaped,$(call dtac_marked,$(subst $1;,.dta,$@;)))
dtac_build_again = $(call dtac_unless_made_by,$(dtac_build_command))
dtac_check_again = $(call dtac_unless_made_by,$(dtac_check_command))
dtac_coverage_again = $(call dtac_unless_made_by,$(dtac_coverage_command))

%.xml: $$(call dtac_model,.xml) $$(dtac_build_again) ; $(dtac_build)
%.q: $$(call dtac_model,.q) $$(dtac_build_again) ; $(dtac_build)
%.dot: $$(call dtac_model,.dot) $$(dtac_build_again) ; $(dtac_build)
%.svg: $$(call dtac_model,.svg) $$(dtac_build_again) ; $(dtac_build)
%.png: $$(call dtac_model,.png) $$(dtac_build_again) ; $(dtac_build)
%.pdf: $$(call dtac_model,.pdf) $$(dtac_build_again) ; $(dtac_build)
%.html: $$(call dtac_model,.html) $$(dtac_build_again) ; $(dtac_build)
%.checker.c: $$(call dtac_model,.checker.c) $$(dtac_build_again) ; $(dtac_build)

# Were it deleted as an intermediate file, its dependencies would be lost.
.PRECIOUS: %.checker.c
%.checker: %.checker.c
	$(CC) -O2 $(call dtac_file,$<) -lm -pthread -o $(call dtac_file,$@)

# The report of a failed check is the one that people want, so make must not delete it.
.PRECIOUS: %.report.html
%.report.html: $$(call dtac_model,.report.html) $$(dtac_check_again)
	@$(dtac_begin) && rm -f $(call dtac_file,$@)
	$(dtac_check_command) $(call dtac_file,$<) --report $(call dtac_file,$@) $(dtac_depend)
	@$(call dtac_made_by,$(dtac_check_command))

%.checked: $$(call dtac_model,.checked) $$(dtac_check_again)
	@$(dtac_begin) && $(dtac_drop_verdicts)
	$(dtac_check_command) $(call dtac_file,$<) \
	  --junit $(call dtac_file,$*.junit.xml) $(dtac_depend) -MQ $(call dtac_file,$@)
	@$(call dtac_made_by,$(dtac_check_command)) && touch $(call dtac_file,$@)

%.covered: $$(call dtac_model,.covered) $$(dtac_coverage_again)
	@$(dtac_begin) && $(dtac_drop_coverage)
	$(dtac_coverage_command) $(call dtac_file,$<) --junit $(call dtac_file,$*.coverage.xml) \
	  --report $(call dtac_file,$*.coverage.html) $(dtac_depend) -MQ $(call dtac_file,$@)
	@$(call dtac_made_by,$(dtac_coverage_command)) && touch $(call dtac_file,$@)
