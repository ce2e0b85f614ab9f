/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Pictures of known counts, for the tests of filters. */

#pragma once

#include "pipeline.h"

#include <gst/check/gstharness.h>

typedef struct {
  GstRawInfo info;
  guint16 *counts; /* by rows, without padding */
} TestImage;

/* All zero. `format` is a caps format, or GRAY10 or GRAY12 for left-justified
 * counts whose depth is in the meta. */
TestImage *test_image_new (const gchar *format, guint width, guint height);

/* Noise, of an unpacked format, a size and a stride that `rand` chooses. */
TestImage *test_image_new_random (GRand *rand);

void test_image_fill (TestImage *picture, guint count);
void test_image_free (TestImage *picture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (TestImage, test_image_free)

#define TEST_COUNT(picture, x, y) \
  ((picture)->counts[(gsize) (y) * (picture)->info.width + (x)])

/* With the metas that its depth and stride need. The padding is not zero. */
GstBuffer *test_image_to_buffer (const TestImage *picture);

/* For an element and its properties, with the picture's caps set. */
GstHarness *test_filter_new (const TestImage *picture, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstHarness, gst_harness_teardown)

/* Pushes a buffer, which it takes, and returns the output. */
GstSample *test_filter_push (GstHarness *filter, GstBuffer *buffer);

/* The same for a picture. */
GstSample *test_filter_run (GstHarness *filter, const TestImage *picture);

void test_sample_assert_image (GstSample *sample, const TestImage *expected);

/* Starts watching the bus of a harness. */
void test_filter_watch (GstHarness *filter);

/* Asserts that the next error or warning on it contains `expected`, and stops
 * watching. */
void test_filter_assert_message (GstHarness *filter, GstMessageType type,
    const gchar *expected);
