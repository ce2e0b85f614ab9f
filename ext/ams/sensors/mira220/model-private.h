/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the parts of the Mira220's model share. Addresses stand as numbers, to
 * be held against the datasheet and not against the driver. */

#pragma once

#include "model.h"

G_BEGIN_DECLS

#define MIRA220_MODEL_CLOCK 38.4e6
#define MIRA220_MODEL_OTP_WORDS 1024

/* The registers that are taken when an exposure starts. */
typedef struct {
  guint context;
  guint exposure_rows[2];
  guint8 ramp_slope[2];
  guint8 ramp_trim;
  gboolean strobe;
} Mira220ModelLatch;

typedef struct {
  GstAmsMiraModel model;
  guint8 registers[0x10000];
  guint8 low_bytes[8]; /* that wait for their high bytes */

  /* The chip and its board. */
  guint other_id; /* not 0 if it is some other chip */
  guint pll_fault; /* its PLL_STATUS with bit 7, if it never locks */
  gboolean req_frame_wired;
  gdouble temperature;
  gboolean lamp_is_active_low;
  gint dark_offset;
  guint32 otp[MIRA220_MODEL_OTP_WORDS];

  guint reads_until_lock;
  gdouble lane_rate; /* bit/s, as the PHY left its reset */
  guint lanes; /* as the transmitter was enabled */

  gboolean running;
  guint frames_taken;
  Mira220ModelLatch latch;
  guint earlier_context; /* that of the latch before */

  gboolean req_exp_pin;
  gboolean exposing;
  gdouble exposure_start;
  gboolean frame_requested;
  gdouble requested_exposure; /* seconds; below 0 for the register's */
} Mira220Model;

/* What the digital stages do to one frame: GstAmsMiraFrame's private_data. */
typedef struct {
  guint32 seed;
  guint32 powered_columns; /* around the centre */
  guint32 row_noise;
  guint32 column_noise;
  guint32 test_pattern;
  guint32 correction;
  guint32 limit_low;
  guint32 limit_high;
  guint32 limit_high_mode;
  guint32 statistics_ratio; /* 0 for no packet */
} Mira220ModelStages;

static inline guint
mira220_model_get16 (const Mira220Model *self, guint16 address)
{
  return self->registers[address] | self->registers[address + 1] << 8;
}

/* The low byte first, at any alignment. */
static inline void
mira220_model_store (guint8 *bytes, guint n_bytes, guint32 value)
{
  for (guint i = 0; i < n_bytes; i++)
    bytes[i] = value >> (8 * i);
}

/* model-analogue.c */
void mira220_model_manufacture (Mira220Model *self, GstAmsOptions *options);
void mira220_model_command_otp (Mira220Model *self, guint8 command);

/* Sets the shot's gain and levels, and reads the thermometer. */
void mira220_model_convert (Mira220Model *self, guint context,
    GstAmsShot *shot);

/* model-frame.c */
void mira220_model_latch (Mira220Model *self);
gboolean mira220_model_is_awake (const Mira220Model *self);
gboolean mira220_model_is_free_running (GstAmsMiraModel *model);
gboolean mira220_model_begin_frame (GstAmsMiraModel *model,
    GstAmsMiraFrame *frame);

/* model-pixels.c */
gsize mira220_model_process (const GstAmsMiraFrame *frame, guint16 *counts,
    guint width, guint height, guint8 embedded[GST_AMS_MIRA_MAX_EMBEDDED]);

G_END_DECLS
