/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs mira030src and mira130src on the emulator. */

#pragma once

#include "pipeline.h"

/* An emulator that is quick, and whose counts can be predicted. */
#define TEST_QUIET "device=emulator:paced=0,noise=0"
#define TEST_SMALL "video/x-raw,width=64,height=32"

typedef struct {
  guint address;
  guint value;
} TestWrite;

/* A finished run: its register log, and its last frame. */
typedef struct {
  gchar *log_path;
  GArray *writes; /* TestWrite */
  GstRawInfo info;
  GstRawSensorValues sensor;
  guint16 *counts;
  guint n_warnings;
} TestCapture;

/* Takes two frames from a description that begins with the source's name. They
 * must not be corrupted. The device is TEST_QUIET unless it names another. */
TestCapture *test_capture_new (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
void test_capture_free (TestCapture *capture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (TestCapture, test_capture_free)

/* The last value that big-endian registers got before the stream's final stop.
 * All of them must have been written. */
guint test_capture_get (TestCapture *capture, guint address, guint n_bytes);

/* The position of the first such write from `from` on, or -1. A value of -1
 * matches any. */
gint test_capture_find (TestCapture *capture, gint from, guint address,
    gint value);

/* Of the counts above the meta's black level. */
gdouble test_capture_mean (TestCapture *capture);
gdouble test_sample_mean (GstSample *sample);

/* Emulator options for a scene that is evenly lit. At a gain of 1 it reaches
 * full scale in 10 ms, divided by `light`. */
gchar *test_flat_scene_new (gdouble light);

/* The signals of the element named "src". */
guint test_read_registers (TestPipeline *run, guint address, guint n_bytes);
gboolean test_write_register (TestPipeline *run, guint address, guint value);

#define assert_near(value, expected, tolerance) \
  G_STMT_START \
  { \
    gdouble value_ = (value); \
    gdouble expected_ = (expected); \
    fail_unless (ABS (value_ - expected_) <= (tolerance), \
        #value " is %g, not %g", value_, expected_); \
  } \
  G_STMT_END
