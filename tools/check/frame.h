/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A captured frame: its meta, its counts and a summary of its brightness. */

#pragma once

#include <gst/gst.h>

#define CHECK_GRID 16
#define CHECK_N_PATCHES (CHECK_GRID * CHECK_GRID)

/* A square of whole colour tiles. Levels are fractions of full scale. */
typedef struct {
  gdouble mean;
  gdouble peak;
  gdouble phases[4]; /* the means of a 2x2 tile's pixels, by rows */
} CheckPatch;

typedef struct {
  GstSample *sample;
  const GstStructure *caps;
  const GstStructure *meta;
  guint width;
  guint height;
  guint depth;
  guint full_scale;
  gboolean is_damaged;

  GstMapInfo map; /* made when the first count is read */
  gsize stride;
  guint bytes_per_count;
  guint shift;
} CheckFrame;

/* Takes the sample. NULL if it has no sensor meta. */
CheckFrame *check_frame_new (GstSample *sample);
void check_frame_free (CheckFrame *frame);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (CheckFrame, check_frame_free)

/* A number or boolean from the meta, or NAN. */
gdouble check_frame_get (const CheckFrame *frame, const gchar *field);

/* The rest needs unpacked caps. */
guint check_frame_get_count (CheckFrame *frame, guint x, guint y);

/* The patches lie symmetrically, so a flip only changes their order. */
void check_frame_get_patches (CheckFrame *frame,
    CheckPatch patches[CHECK_N_PATCHES]);

GBytes *check_frame_to_pgm (CheckFrame *frame);

/* Sorts the values. NAN if there are none. */
gdouble check_quantile (gdouble *values, guint n_values, gdouble fraction);
