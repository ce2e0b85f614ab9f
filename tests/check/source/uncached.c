/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Uncached memory is read only by memcpy(), and once. The frame here holds
 * nonsense, and only the linker's stand-in for memcpy() finds its pixels. */

#include "source/converter.h"
#include "source/metering.h"

#include <gst/check/gstcheck.h>
#include <math.h>
#include <string.h>

#define WIDTH 640
#define HEIGHT 48
#define SIZE (WIDTH * 3 / 2 * HEIGHT)

static guint8 uncached[SIZE];
static guint8 n_reads[SIZE];

/* In MIPI's RAW12, three bytes of 0x44 are two pixels of 0x444. */
static void *
copy (void *to, const void *from, size_t size)
{
  gsize offset = (guintptr) from - (guintptr) uncached;

  if (offset >= SIZE)
    return NULL;
  for (gsize i = 0; i < size; i++)
    n_reads[offset + i]++;
  return memset (to, 0x44, size);
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's names */
void *__real_memcpy (void *to, const void *from, size_t size);
void *__wrap_memcpy (void *to, const void *from, size_t size);
void *__wrap___memcpy_chk (void *to, const void *from, size_t size,
    size_t room);

void *
__wrap_memcpy (void *to, const void *from, size_t size)
{
  return copy (to, from, size) ? to : __real_memcpy (to, from, size);
}

void *
__wrap___memcpy_chk (void *to, const void *from, size_t size, size_t room)
{
  return __wrap_memcpy (to, from, size);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static GstRawInfo
packed_info (void)
{
  GstRawInfo info;

  gst_raw_info_init (&info, GST_RAW_MOSAIC_MONO, GST_RAW_PACKING_MIPI, 12);
  gst_raw_info_set_size (&info, WIDTH, HEIGHT, NULL);
  memset (n_reads, 0, SIZE);
  return info;
}

static void
assert_read_once (void)
{
  for (guint i = 0; i < SIZE; i++) {
    if (n_reads[i] != 1)
      ck_abort_msg ("byte %u was read %u times", i, n_reads[i]);
  }
}

GST_START_TEST (test_metering)
{
  GstRawFrame frame = { .info = packed_info (), .data = uncached };
  GstAmsMetering metering;
  guint bin = 0x444 * GST_AMS_METERING_BINS / 4095;

  fail_unless (gst_ams_meter (&frame, &(GstAmsRegion){ 0 }, &metering));
  fail_unless (fabs (metering.level[bin] - 0x444 / 4095.0) < 1e-9);
  assert_read_once ();
}
GST_END_TEST

GST_START_TEST (test_conversion)
{
  GstAmsConverter converter = { .uncached = TRUE };
  GstRawInfo from = packed_info (), to;
  GstBuffer *buffer =
      gst_buffer_new_wrapped_full (0, uncached, SIZE, 0, SIZE, NULL, NULL);
  guint16 last;

  gst_raw_info_to_unpacked (&from, &to);
  buffer = gst_ams_convert (&converter, buffer, &from, &to, NULL);
  gst_buffer_extract (buffer, gst_raw_info_size (&to) - 2, &last, 2);
  assert_equals_int (last >> to.shift, 0x444);
  assert_read_once ();
  gst_buffer_unref (buffer);
  gst_ams_converter_clear (&converter);
}
GST_END_TEST

static Suite *
uncached_suite (void)
{
  Suite *suite = suite_create ("uncached");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_metering);
  tcase_add_test (tc, test_conversion);
  return suite;
}

GST_CHECK_MAIN (uncached)
