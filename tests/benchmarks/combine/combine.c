/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The arithmetic of rawcombine, for each frame that it gives. */

#include "bench.h"

#include "combine/merge.h"
#include <stdlib.h>

typedef struct {
  GstRawFrame frames[3];
  GstRawRows scratch;
} Job;

static void
subtract (gpointer data)
{
  Job *job = data;

  gst_raw_subtract_ambient (&job->frames[2], &job->frames[0], &job->frames[1],
      &job->scratch);
}

static void
merge (gpointer data)
{
  Job *job = data;
  const GstRawFrame *exposures[] = { &job->frames[0], &job->frames[1] };

  gst_raw_merge_exposures (&job->frames[2], exposures, 2, &job->scratch);
}

int
main (int argc, char **argv)
{
  const gchar *level = gst_raw_kernels_level_name (gst_raw_kernels ());
  Job job = { 0 };

  for (guint i = 0; i < G_N_ELEMENTS (job.frames); i++) {
    GstRawFrame *frame = &job.frames[i];

    gst_raw_info_init_from_name (&frame->info, "GRAY16_LE");
    gst_raw_info_set_size (&frame->info, BENCH_WIDTH, BENCH_HEIGHT, NULL);
    frame->data = bench_alloc (BENCH_PIXELS * 2);
    GST_RAW_SENSOR_SET (&frame->sensor, EXPOSURE_TIME, exposure_time, 1000);
  }
  bench_report ("rawcombine, difference", level, bench_run (subtract, &job), 0);
  job.frames[1].sensor.exposure_time *= 8;
  bench_report ("rawcombine, two exposures", level, bench_run (merge, &job), 0);

  for (guint i = 0; i < G_N_ELEMENTS (job.frames); i++)
    free (job.frames[i].data);
  gst_raw_rows_clear (&job.scratch);
  return EXIT_SUCCESS;
}
