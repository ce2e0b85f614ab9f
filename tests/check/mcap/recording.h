/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Records made-up frames with mcapmux, and plays them with mcapdemux. */

#pragma once

#include "support/pipeline.h"

#define TEST_PERIOD (40 * GST_MSECOND)
#define TEST_GRAY "video/x-raw,format=GRAY8,width=16,height=8,framerate=25/1"
#define TEST_GRAY_SIZE 128

/* An empty list of GstSamples. */
GPtrArray *test_frames_new (void);

/* Adds a frame of noise with every kind of meta, at `index` periods. Its offset
 * is `index`. Returns the buffer, which the caller may change. */
GstBuffer *test_frames_add (GPtrArray *frames, const gchar *caps, gsize size,
    guint index);

/* TEST_GRAY frames with the indexes from `first`. */
GPtrArray *test_frames_new_gray (guint first, guint n);

/* A pipeline that is ready to run, into an appsink, with the muxer named "mux".
 * `cameras` ends with NULL. */
TestPipeline *test_recorder_new (const gchar *properties, GPtrArray **cameras);

/* Runs it to its end, and joins what it gave. */
GByteArray *test_recorder_run (TestPipeline *run);

GByteArray *test_record (const gchar *properties, GPtrArray **cameras);

typedef enum {
  TEST_FROM_FILE,
  TEST_FROM_STREAM,
} TestInput;

/* The demuxer is named "demux", and `rest` follows its name. A stream comes in
 * pieces of 37 bytes, or 64 KiB if it is large. */
TestPipeline *test_player_new (const GByteArray *file, TestInput input,
    const gchar *rest);

/* Plays one camera to the end, without an error. */
TestPipeline *test_play (const GByteArray *file, TestInput input, guint camera);

/* Bytes, caps, times, offsets, metas and flags, but for `ignored_flags`. */
void test_assert_same_frame (GstSample *got, GstSample *expected,
    guint ignored_flags);
void test_assert_same_frames (const GPtrArray *got, const GPtrArray *expected);
