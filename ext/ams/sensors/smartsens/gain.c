/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gain.h"

#include <math.h>

/* Datasheet v3, table 21. */
const GstAmsGainTable gst_ams_mira030_analogue_gains = {
  .coarse_mask = 0x1C,
  .fine_unit = 0x10,
  .fine_step = 1,
  .n_ranges = 4,
  .ranges = { { 0 << 2, 1, 0x1F }, { 1 << 2, 2, 0x1F }, { 3 << 2, 4, 0x1F },
      { 7 << 2, 8, 0x1F } },
};

/* Datasheet v2, figure 40. Table 22 of v3 names the analogue registers. */
const GstAmsGainTable gst_ams_mira030_digital_gains = {
  .coarse_mask = 0x03,
  .fine_unit = 0x80,
  .fine_step = 1,
  .n_ranges = 3,
  .ranges = { { 0, 1, 0xFF }, { 1, 2, 0xFF }, { 3, 4, 0xFF } },
};

/* As in Rockchip's sc132gs.c and the tables of the vendor's Jetson kit. */
const GstAmsGainTable gst_ams_mira130_analogue_gains = {
  .coarse_mask = 0xFF,
  .fine_unit = 0x20,
  .fine_step = 1,
  .n_ranges = 5,
  .ranges = { { 0x03, 1, 0x39 }, { 0x23, 1.8125, 0x3F }, { 0x27, 3.625, 0x3F },
      { 0x2F, 7.25, 0x3F }, { 0x3F, 14.5, 0x3F } },
};

const GstAmsGainTable gst_ams_mira130_digital_gains = {
  .coarse_mask = 0x0F,
  .fine_unit = 0x80,
  .fine_step = 4,
  .n_ranges = 5,
  .ranges = { { 0x0, 1, 0xFC }, { 0x1, 2, 0xFC }, { 0x3, 4, 0xFC },
      { 0x7, 8, 0xFC }, { 0xF, 16, 0xFC } },
};

static guint
count_steps (const GstAmsGainTable *table, guint range)
{
  return (table->ranges[range].last_fine - table->fine_unit) /
      table->fine_step +
      1;
}

GstAmsGainStep
gst_ams_gain_table_get (const GstAmsGainTable *table, guint index)
{
  GstAmsGainStep step;
  guint range = 0;

  while (range + 1 < table->n_ranges && index >= count_steps (table, range))
    index -= count_steps (table, range++);
  index = MIN (index, count_steps (table, range) - 1);

  step.coarse = table->ranges[range].coarse;
  step.fine = table->fine_unit + index * table->fine_step;
  step.gain = table->ranges[range].factor * step.fine / table->fine_unit;
  return step;
}

guint
gst_ams_gain_table_find_nearest (const GstAmsGainTable *table, gdouble gain)
{
  guint first = 0;
  guint range = 0;
  gdouble steps;

  while (range + 1 < table->n_ranges && gain >= table->ranges[range + 1].factor)
    first += count_steps (table, range++);

  /* One step past a range's end is the next range's first. */
  steps = (gain / table->ranges[range].factor - 1) * table->fine_unit /
      table->fine_step;
  steps = fmin (fmax (round (steps), 0),
      count_steps (table, range) - (range + 1 == table->n_ranges));
  return first + (guint) steps;
}

gdouble
gst_ams_gain_table_decode (const GstAmsGainTable *table, guint8 coarse,
    guint8 fine)
{
  for (guint i = 0; i < table->n_ranges; i++)
    if (table->ranges[i].coarse == (coarse & table->coarse_mask))
      return table->ranges[i].factor * fine / table->fine_unit;
  return 0;
}
