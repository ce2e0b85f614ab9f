/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the benchmarks of the wire decoders share. */

#pragma once

#include "bench.h"

#include <gst/rawsensor/gstrawdepacketizer.h>
#include <gst/rawsensor/kernels/kernels.h>
#include <malloc.h>
#include <stdio.h>
#include <time.h>

#define MEBIBYTE (1 << 20)
#define GIBIBYTE_PARTS 8

typedef struct {
  GstRawDepacketizer *depacketizer;
  GstBuffer *wire;
} Decoding;

static inline const gchar *
best_level (void)
{
  return gst_raw_cpu_level_name (g_bit_nth_msf (gst_raw_kernels ()->flags, -1));
}

/* A BenchFunc for a Decoding. */
static inline void
decode_frame (gpointer data)
{
  Decoding *job = data;
  g_autoptr (GstBuffer) frame = NULL;

  gst_raw_depacketizer_push (job->depacketizer, gst_buffer_ref (job->wire));
  frame = gst_raw_depacketizer_pop (job->depacketizer, NULL);
  if (!frame || GST_BUFFER_FLAG_IS_SET (frame, GST_BUFFER_FLAG_CORRUPTED) ||
      gst_raw_depacketizer_pop (job->depacketizer, NULL))
    g_error ("The wire did not give one sound frame");
}

static inline gsize
heap_in_use (void)
{
#if __GLIBC_PREREQ(2, 33)
  struct mallinfo2 info = mallinfo2 ();
#else
  struct mallinfo info = mallinfo ();
#endif

  return info.uordblks + info.hblkhd;
}

/* Processor time, so that other programs do not bend the line. */
static inline gdouble
feed_part (GstRawDepacketizer *depacketizer, GstBuffer *mebibyte)
{
  clock_t start = clock ();

  for (guint i = 0; i < 1024 / GIBIBYTE_PARTS; i++) {
    gst_raw_depacketizer_push (depacketizer, gst_buffer_ref (mebibyte));
    if (gst_raw_depacketizer_pop (depacketizer, NULL))
      g_error ("A frame was found where there is none");
  }
  return (gdouble) (clock () - start) / CLOCKS_PER_SEC;
}

/* Takes the decoder, and feeds it `pattern` over and over, or without one
 * noise. Neither may hold a frame. */
static inline void
bench_gigabyte (const gchar *name, GstRawWireDecoder *decoder,
    const guint8 *pattern, gsize pattern_size)
{
  g_autoptr (GstRawDepacketizer) depacketizer =
      gst_raw_depacketizer_new (decoder, NULL);
  gsize size = pattern
      ? (MEBIBYTE + pattern_size - 1) / pattern_size * pattern_size
      : MEBIBYTE;
  guint8 *bytes = bench_alloc (size);
  g_autoptr (GstBuffer) mebibyte =
      gst_buffer_new_wrapped_full (0, bytes, size, 0, size, bytes, free);
  gdouble halves[2] = { 0 };
  gssize growth;
  gsize heap = 0;

  for (gsize i = 0; pattern && i < size; i++)
    bytes[i] = pattern[i % pattern_size];
  for (guint part = 0; part < GIBIBYTE_PARTS; part++) {
    halves[2 * part / GIBIBYTE_PARTS] += feed_part (depacketizer, mebibyte);
    if (part == 0)
      heap = heap_in_use ();
  }
  growth = heap_in_use () - heap;
  printf ("1 GiB of %-35s %7.2f s, second half %.2f x the first, heap %+zd "
          "bytes: %s\n",
      name, halves[0] + halves[1], halves[1] / halves[0], growth,
      halves[1] < 1.5 * halves[0] && growth < 4096 ? "met" : "MISSED");
}
