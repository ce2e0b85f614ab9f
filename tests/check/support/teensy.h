/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A Teensy NanEyeC bridge with its sensor, on the far end of a terminal. It is
 * written from the firmware's protocol and shares no code with the plugin. It
 * sends a frame only when told to, so nothing depends on the clock. */

#pragma once

#include "source.h"

#define TEST_TEENSY_PIXELS (320 * 320)
#define TEST_TEENSY_FRAME_US 50000

typedef struct _TestTeensy TestTeensy;

typedef enum {
  TEST_TEENSY_MONO,
  TEST_TEENSY_COLOR, /* GRBG is stored in it */
  TEST_TEENSY_NO_SENSOR, /* START fails */
  TEST_TEENSY_SLOW_START, /* START never ends */
  TEST_TEENSY_LEFT_STREAMING, /* half an image comes before the first reply */
  TEST_TEENSY_ALWAYS_OPEN, /* answers at once, for tests that open it often */
  TEST_TEENSY_OTHER_SKETCH, /* prints text */
} TestTeensyKind;

typedef enum {
  TEST_FRAME_GOOD = 1,
  TEST_FRAME_DROPPED,
  TEST_FRAME_FLIPPED_BIT,
  TEST_FRAME_CUT,
  TEST_FRAME_CONCEALED, /* 7 pixels in 2 rows */
  TEST_FRAME_SYNC_LOST,
  TEST_FRAME_RAW_WORDS,
  TEST_FRAME_SLIPPED, /* it and all others are out of sync, until START */
} TestTeensyFrame;

/* Takes the descriptor. */
TestTeensy *test_teensy_new (gint fd, TestTeensyKind kind);
void test_teensy_free (TestTeensy *teensy);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (TestTeensy, test_teensy_free)

/* Sends it as soon as the sensor has been started. */
void test_teensy_send (TestTeensy *teensy, TestTeensyFrame frame);

/* The lines received since the last call, each followed by ";". A
 * repeated ID counts once. */
gchar *test_teensy_take_commands (TestTeensy *teensy);

/* Waits until a line has come that begins so, and forgets all up to it. */
void test_teensy_wait_for (TestTeensy *teensy, const gchar *command);

/* Has a good frame sent, pulls it, and asserts every pixel, and that the meta
 * has the exposure and gain that the sensor used. */
GstSample *test_teensy_pull (TestTeensy *teensy, TestPipeline *run);

/* Appends a packet with zlib's CRC. `header` is filled in from offset 12. */
void test_teensy_add_packet (GByteArray *wire, guint type, guint8 header[52],
    gconstpointer payload, gsize size);

/* Opens the master of a new pseudo-terminal, in its default modes. */
gint test_pty_open (gchar **path);
