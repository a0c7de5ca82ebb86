# libFuzzer targets. They need a build configured with
#   CC=clang CFLAGS='-O1 -g -fsanitize=fuzzer-no-link,address,undefined'
FUZZ_SECONDS = 10
fuzzer_link = -XCClinker -fsanitize=fuzzer

EXTRA_PROGRAMS += tests/fuzz/equations
tests_fuzz_equations_CPPFLAGS = $(test_cppflags)
tests_fuzz_equations_LDFLAGS = $(fuzzer_link)
tests_fuzz_equations_LDADD = lib/libcore.la

EXTRA_PROGRAMS += tests/fuzz/events
tests_fuzz_events_CPPFLAGS = $(test_cppflags)
tests_fuzz_events_LDFLAGS = $(fuzzer_link)
tests_fuzz_events_LDADD = lib/libcore.la

EXTRA_PROGRAMS += tests/fuzz/nmodl
tests_fuzz_nmodl_CPPFLAGS = $(test_cppflags)
tests_fuzz_nmodl_LDFLAGS = $(fuzzer_link)
tests_fuzz_nmodl_LDADD = lib/libcore.la

EXTRA_PROGRAMS += tests/fuzz/recording
tests_fuzz_recording_CPPFLAGS = $(test_cppflags)
tests_fuzz_recording_LDFLAGS = $(fuzzer_link)
tests_fuzz_recording_LDADD = lib/libcore.la

EXTRA_PROGRAMS += tests/fuzz/synapses
tests_fuzz_synapses_CPPFLAGS = $(test_cppflags)
tests_fuzz_synapses_LDFLAGS = $(fuzzer_link)
tests_fuzz_synapses_LDADD = lib/libcore.la

EXTRA_PROGRAMS += tests/fuzz/table
tests_fuzz_table_CPPFLAGS = $(test_cppflags)
tests_fuzz_table_LDFLAGS = $(fuzzer_link)
tests_fuzz_table_LDADD = lib/libcore.la

fuzz_flags = -max_total_time=$(FUZZ_SECONDS) -timeout=20 -max_len=2048 -verbosity=0 -seed=1
fuzz_text = fuzz-equations fuzz-events fuzz-nmodl fuzz-synapses fuzz-table
fuzz: $(fuzz_text) fuzz-recording

fuzz-synapses: fuzz_flags += -max_len=4096
$(fuzz_text): fuzz-%: tests/fuzz/%
	$(MKDIR_P) corpus-$*
	$< $(fuzz_flags) corpus-$* $(srcdir)/data $(srcdir)/tests/data

# Its seeds are binary, so they are written when they are needed.
fuzz-recording: tests/fuzz/recording
	$(MKDIR_P) corpus-recording
	$(PYTHON) -B $(srcdir)/tests/axon.py corpus-recording
	$< $(fuzz_flags) -max_len=8192 corpus-recording

.PHONY: fuzz $(fuzz_text) fuzz-recording
