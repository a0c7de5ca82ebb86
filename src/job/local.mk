command_sources += src/job/cluster.h src/job/flags.c src/job/flags.h src/job/pipeline.c \
	src/job/run.c src/job/run.h
command_sources += src/job/few_rows.c src/job/report.c src/job/report.h
