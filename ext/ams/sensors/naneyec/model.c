/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "model.h"
#include "emulator/faults.h"
#include "emulator/habits.h"
#include "model-pixels.h"

#include <gst/gst.h>

#define SIZE GST_AMS_NANEYEC_MODEL_SIZE
#define TRAINING_WORDS 8
#define ROW_WORDS (TRAINING_WORDS + SIZE)
#define INTERFACE_WORDS 648
#define EOF_WORDS 8
#define LAST_INTERFACE_WORD 0x015
#define MAX_LVDS_SCLK_HZ 2500000
#define FAULT_ROW 100

typedef enum {
  PHASE_IDLE,
  PHASE_LEAD_IN, /* the odd clocks before the first word */
  PHASE_PRE_SYNC,
  PHASE_SYNC,
  PHASE_DELAY,
  PHASE_ROW,
  PHASE_EOF,
  PHASE_INTERFACE,
} Phase;

struct _GstAmsNaneyecModel {
  GstAmsOptics *optics;
  GstAmsFaults faults;
  GstAmsHabits habits;
  guint64 slip_frame;
  guint lead_in_clocks;

  gboolean powered;
  gboolean activated;
  guint16 config[2];
  guint32 shift_register;
  gdouble clock_hz;
  guint64 n_clashes;

  Phase phase;
  guint n_words; /* in this phase */
  guint word_index;
  guint16 word;
  guint bits_left;

  gboolean first_frame;
  guint64 number; /* first frames are not counted */
  guint reset_rows; /* that the last readout had */
  guint delay_words;
  gdouble time;
  GstAmsShot shot;
  guint y;
  guint16 row[SIZE];
};

static gboolean
is_lvds (const GstAmsNaneyecModel *model)
{
  return (model->config[1] & 0x100) != 0;
}

static gboolean
wants_idle (const GstAmsNaneyecModel *model)
{
  return (model->config[1] & 0x2) != 0;
}

static gboolean
strikes (const GstAmsNaneyecModel *model, guint64 frame)
{
  return !model->first_frame && model->number == frame &&
      model->phase == PHASE_ROW && model->y == FAULT_ROW;
}

/* The rolling shutter resets a frame's rows while the one before is read. */
static void
begin_readout (GstAmsNaneyecModel *model)
{
  gint frame_words = INTERFACE_WORDS + 2 * ROW_WORDS + model->delay_words +
      SIZE * ROW_WORDS + EOF_WORDS;
  gint exposed = frame_words - (gint) (model->reset_rows + 2) * ROW_WORDS;
  gdouble word_time = 12 / model->clock_hz;

  model->shot = gst_ams_naneyec_shot (model->config, model->clock_hz,
      MAX (exposed, 0) * word_time);
  gst_ams_habits_change_shot (&model->habits, &model->shot);
  model->reset_rows = 2 * (model->config[0] >> 8) + 2;
  model->time += frame_words * word_time;
  gst_ams_optics_begin_frame (model->optics, &model->shot, model->number,
      model->time);
}

static void
begin_row (GstAmsNaneyecModel *model, guint y)
{
  model->y = y;
  if (y == 0)
    begin_readout (model);
  gst_ams_naneyec_draw_row (model->optics, &model->shot, y, model->row);
  /* Nothing has reset the first frame's pixels. */
  for (guint x = y == 0 ? 4 : 0; model->first_frame && x < SIZE; x++)
    model->row[x] = model->shot.white;
}

static void
enter (GstAmsNaneyecModel *model, Phase phase, guint n_words)
{
  model->phase = phase;
  model->n_words = n_words;
  model->word_index = 0;
}

static void
next_phase (GstAmsNaneyecModel *model)
{
  switch (model->phase) {
    case PHASE_LEAD_IN:
      enter (model, PHASE_PRE_SYNC, ROW_WORDS + 1);
      break;
    case PHASE_PRE_SYNC:
    case PHASE_INTERFACE:
      enter (model, PHASE_SYNC, 2 * ROW_WORDS);
      break;
    case PHASE_SYNC:
      model->delay_words = (16 * (model->config[1] >> 11) + 2) * ROW_WORDS;
      enter (model, PHASE_DELAY, model->delay_words);
      break;
    case PHASE_DELAY:
      enter (model, PHASE_ROW, ROW_WORDS);
      begin_row (model, 0);
      break;
    case PHASE_ROW:
      if (model->y + 1 < SIZE) {
        enter (model, PHASE_ROW, ROW_WORDS);
        begin_row (model, model->y + 1);
      } else {
        enter (model, PHASE_EOF, EOF_WORDS);
      }
      break;
    default:
      model->number += !model->first_frame;
      model->first_frame = FALSE;
      model->shift_register = 0;
      enter (model, PHASE_INTERFACE, INTERFACE_WORDS);
  }
}

static gboolean
is_pixel (const GstAmsNaneyecModel *model)
{
  return model->phase == PHASE_ROW && model->word_index >= TRAINING_WORDS;
}

static gboolean
is_listening (const GstAmsNaneyecModel *model)
{
  return model->phase == PHASE_IDLE ||
      (model->phase == PHASE_INTERFACE &&
          model->word_index + 1 < INTERFACE_WORDS);
}

static guint16
make_word (const GstAmsNaneyecModel *model)
{
  if (is_pixel (model)) {
    guint x = model->word_index - TRAINING_WORDS;
    gboolean broken = strikes (model, model->faults.corrupt) && x % 64 == 10;

    return (broken ? 0 : 0x800) | model->row[x] << 1;
  }
  if (model->phase == PHASE_EOF)
    return 0;
  if (model->phase == PHASE_INTERFACE)
    return LAST_INTERFACE_WORD;
  return model->first_frame && (model->phase != PHASE_ROW || model->y == 0)
      ? 0xAAA
      : 0x555;
}

static void
next_word (GstAmsNaneyecModel *model)
{
  if (++model->word_index == model->n_words)
    next_phase (model);
  model->word = make_word (model);
  model->bits_left = 12;
  /* Glitches on the clock line, which the host does not count. */
  if (strikes (model, model->slip_frame) && model->word_index == ROW_WORDS / 2)
    model->bits_left -= 5;
}

static void
write_register (GstAmsNaneyecModel *model, guint address, guint16 value)
{
  if (address < G_N_ELEMENTS (model->config))
    model->config[address] = value;
  if (wants_idle (model)) {
    model->phase = PHASE_IDLE;
  } else if (model->phase == PHASE_IDLE) {
    model->first_frame = TRUE;
    enter (model, PHASE_LEAD_IN, 1);
    model->word = 0xAAA;
    model->bits_left = model->lead_in_clocks;
  }
}

static void
listen (GstAmsNaneyecModel *model, guint bit)
{
  guint32 bits = (model->shift_register << 1 | bit) & 0xFFFFFF;

  if (!model->activated ||
      (is_lvds (model) && model->clock_hz > MAX_LVDS_SCLK_HZ))
    bits = 0;
  model->activated = TRUE;
  model->shift_register = bits >> 20 == 0x9 ? 0 : bits;
  if (bits >> 20 == 0x9)
    write_register (model, bits >> 17 & 7, bits >> 1);
}

/* One rising edge. `driven` is the host's bit, or -1. Returns the line. */
static guint
clock_once (GstAmsNaneyecModel *model, gint driven)
{
  gboolean listening = is_listening (model);
  guint line = driven > 0;

  if (model->phase != PHASE_IDLE && !is_lvds (model)) {
    model->bits_left--;
    if (!listening && driven < 0)
      line = model->word >> model->bits_left & 1;
    model->n_clashes += !listening && driven >= 0 &&
        !(model->first_frame && model->phase <= PHASE_SYNC);
    if (model->bits_left == 0)
      next_word (model);
  }
  if (listening)
    listen (model, line);
  return line;
}

/* The ADC runs on while the clock rests. The words stay well-formed. */
static void
pause_clock (GstAmsNaneyecModel *model)
{
  static const guint16 spoiled[] = { 1020, 600, 120, 0 };

  for (guint i = 0; model->phase == PHASE_ROW && i < G_N_ELEMENTS (spoiled);
       i++) {
    guint word = model->word_index + 2 + i;

    if (word >= TRAINING_WORDS && word < ROW_WORDS)
      model->row[word - TRAINING_WORDS] = spoiled[i];
  }
}

static gboolean
is_alive (const GstAmsNaneyecModel *model)
{
  return model->powered && model->number < model->faults.stall;
}

gboolean
gst_ams_naneyec_model_clock (GstAmsNaneyecModel *model, guint clock_hz,
    const guint8 *sent, guint8 *received, gsize size, GError **error)
{
  if (!gst_ams_faults_check_plugged (&model->faults, model->number, error))
    return FALSE;
  model->clock_hz = clock_hz;
  pause_clock (model);
  for (gsize i = 0; i < size; i++) {
    guint byte = 0;

    for (gint bit = 7; bit >= 0; bit--) {
      gint driven = sent ? sent[i] >> bit & 1 : -1;

      byte = byte << 1 |
          (is_alive (model) ? clock_once (model, driven) : driven > 0);
    }
    if (received)
      received[i] = byte;
  }
  return TRUE;
}

/* 6.4.1: each bit, twice, exclusive-or the clock. */
static guint32
make_half_bits (const GstAmsNaneyecModel *model)
{
  guint32 half_bits = 0x555555;

  if (model->phase == PHASE_EOF || is_listening (model))
    return 0;
  if (model->phase == PHASE_INTERFACE)
    return 0x000155;
  if (!is_pixel (model))
    return half_bits;
  for (guint bit = 0; bit < 12; bit++)
    half_bits ^= (model->word >> bit & 1) * 3 << 2 * bit;
  /* The last pixel has no stop bit. */
  if (model->y == SIZE - 1 && model->word_index == ROW_WORDS - 1)
    half_bits &= ~3u;
  return half_bits;
}

gsize
gst_ams_naneyec_model_run (GstAmsNaneyecModel *model, guint8 *half_bits,
    gsize capacity, GError **error)
{
  gsize size = 0;

  if (!gst_ams_faults_check_plugged (&model->faults, model->number, error) ||
      !is_alive (model) || !is_lvds (model) || model->phase == PHASE_IDLE)
    return 0;
  model->clock_hz = gst_ams_naneyec_oscillator_hz (model->config[1]);
  do {
    guint32 word = make_half_bits (model);

    GST_WRITE_UINT24_BE (half_bits + size, word);
    size += 3;
    next_word (model);
  } while (size + 3 <= capacity &&
      (model->phase != PHASE_INTERFACE || model->word_index != 0));
  return size;
}

void
gst_ams_naneyec_model_set_power (GstAmsNaneyecModel *model, gboolean on)
{
  if (on && !model->powered) {
    model->config[0] = 0x8095;
    model->config[1] = 0x035A;
    model->phase = PHASE_IDLE;
    model->activated = FALSE;
    model->shift_register = 0;
  }
  model->powered = on;
}

GstAmsNaneyecModel *
gst_ams_naneyec_model_new (GstAmsOptions *options, GError **error)
{
  GstAmsNaneyecModel *model = g_new0 (GstAmsNaneyecModel, 1);

  /* The datasheet says 10. Real chips differ from start to start. */
  model->lead_in_clocks = 1 +
      (gst_ams_options_get_int (options, "seed", 0, G_MAXUINT32, 1) + 8) % 12;
  gst_ams_habits_init_for_shots (&model->habits, options);
  model->slip_frame = gst_ams_faults_get_frame (options, "slip");
  if (!gst_ams_faults_init (&model->faults, options, error) ||
      !(model->optics = gst_ams_naneyec_optics_new (options, error))) {
    g_free (model);
    return NULL;
  }
  gst_ams_naneyec_model_set_power (model, TRUE);
  return model;
}

void
gst_ams_naneyec_model_free (GstAmsNaneyecModel *model)
{
  gst_ams_optics_free (model->optics);
  g_free (model);
}

gboolean
gst_ams_naneyec_model_is_paced (const GstAmsNaneyecModel *model)
{
  return model->faults.paced;
}

guint64
gst_ams_naneyec_model_count_clashes (const GstAmsNaneyecModel *model)
{
  return model->n_clashes;
}

guint64
gst_ams_naneyec_model_count_frames (const GstAmsNaneyecModel *model)
{
  return model->number;
}
