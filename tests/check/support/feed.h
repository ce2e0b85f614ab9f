/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Made-up raw frames, fed to a pipeline that starts with TEST_FEED. For one
 * element in a harness, see image.h. */

#pragma once

#include "pipeline.h"

#define TEST_FEED "appsrc name=in format=time max-bytes=0 ! "

typedef struct {
  const gchar *format; /* as in caps, and not packed */
  guint width;
  guint height;
  guint depth; /* if not 0, it goes into the meta */
  gboolean lsb; /* mono counts are not left-justified */
  guint padding; /* bytes after each row, with a GstVideoMeta */
  GstRawSensorValues sensor;
} TestFrames;

/* What a filter will take the frames for. */
GstRawInfo test_frames_get_info (const TestFrames *frames);

GstBuffer *test_frames_new_buffer (const TestFrames *frames,
    const guint16 *counts);

/* Queues a buffer, which it takes, at 25 frames a second. */
void test_feed_buffer (TestPipeline *run, const TestFrames *frames,
    GstBuffer *buffer);

void test_feed_counts (TestPipeline *run, const TestFrames *frames,
    const guint16 *counts);

void test_feed_end (TestPipeline *run);
