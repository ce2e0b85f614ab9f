/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What is the Mira030's alone. Table numbers are those of datasheet v3. */

#include "config.h"

#include "sensors/smartsens/driver.h"
#include "setting-keys.h"

enum {
  INTERFACE = 0x3022,
  LVDS_DEPTH = 0x302B,
  GROUP_LINE_DELAY = 0x3235,
  GAIN_TIMING_A = 0x3314,
  GAIN_TIMING_B = 0x3317,
  GAIN_BIAS = 0x3631,
  LP_DRIVE = 0x3650,
  HS_DRIVE = 0x3651,
  LANE_SKEW = 0x3652,
  CLOCK_SKEW = 0x3654,
  GROUP_FRAME_DELAY = 0x3802,
  GROUP_HOLD = 0x3812,
  BLC_ONE_CHANNEL = 0x3905,
  BLC_FOUR_CHANNELS = 0x3928,
  MIPI_FIFO_OFF = 0x4603,
  LVDS_BIT_ORDER = 0x4B00,
  LVDS_DUMMY = 0x4B02,
};

#define LVDS_BIT 0x08
#define MSB_FIRST_BIT 0x08
#define PLL_BYPASS 0x80
#define PLL_LENGTH 5
#define PICOSECONDS_PER_STEP 100

/* The link's PLL for 8, 10 and 12 bits in the vendor's two-lane uploads, which
 * share their line timing. */
static const guint8 link_plls[3][PLL_LENGTH] = {
  { 0x00, 0x3A, 0x0D, 0x1D, 0x13 },
  { 0x00, 0x3B, 0x0E, 0x1E, 0x33 },
  { 0x20, 0x34, 0x0F, 0x1F, 0x33 },
};

/* What goes with an analogue gain below 2, below 4, and from 4. A bias of 0 is
 * left alone. Each family of uploads has its own values. */
typedef struct {
  guint8 timing_a;
  guint8 timing_b;
  guint8 bias;
} Companions;

static const Companions companion_sets[][3] = {
  /* Table 20, and the vendor's two-lane uploads */
  { { 0x1E, 0x10 }, { 0x4F, 0x0F }, { 0x4F, 0x0F } },
  /* The vendor's one-lane upload */
  { { 0x1E, 0x1B, 0x68 }, { 0x6F, 0x10, 0x48 }, { 0x76, 0x0F, 0x48 } },
  /* Rockchip's sc031gs.c */
  { { 0x3A, 0x20 }, { 0x44, 0x0F }, { 0x44, 0x0F } },
};

static Companions
choose_companions (GstAmsRegisters *registers, guint range)
{
  Companions initial = {
    gst_ams_registers_get_initial (registers, GAIN_TIMING_A, 1),
    gst_ams_registers_get_initial (registers, GAIN_TIMING_B, 1),
  };

  for (guint set = 0; set < G_N_ELEMENTS (companion_sets); set++)
    for (guint i = 0; i < G_N_ELEMENTS (companion_sets[0]); i++)
      if (companion_sets[set][i].timing_a == initial.timing_a &&
          companion_sets[set][i].timing_b == initial.timing_b)
        return companion_sets[set][range];

  /* An unknown upload is made for a gain of 1, and says nothing of others. */
  if (range == 0 && gst_ams_registers_was_uploaded (registers, GAIN_TIMING_A))
    return initial;
  return companion_sets[0][range];
}

static void
mira030_follow_exposure (GstAmsSmartsens *self, guint ticks,
    gdouble analogue_gain)
{
  Companions companions = choose_companions (self->registers,
      (analogue_gain >= 2) + (analogue_gain >= 4));

  gst_ams_registers_set (self->registers, GAIN_TIMING_A, 1,
      companions.timing_a);
  gst_ams_registers_set (self->registers, GAIN_TIMING_B, 1,
      companions.timing_b);
  if (companions.bias)
    gst_ams_registers_set (self->registers, GAIN_BIAS, 1, companions.bias);
}

static gboolean
link_pll_is (GstAmsRegisters *registers, const guint8 *pll,
    guint (*get) (GstAmsRegisters *, guint16, guint))
{
  for (guint i = 0; i < PLL_LENGTH; i++)
    if (get (registers, SMARTSENS_LINK_PLL + i, 1) != pll[i])
      return FALSE;
  return TRUE;
}

static gboolean
uses_lvds (GstAmsSmartsens *self)
{
  return gst_ams_smartsens_get_switch (self, &setting_interface, INTERFACE,
      LVDS_BIT, LVDS_BIT);
}

static gboolean
sends_lsb_first (GstAmsSmartsens *self)
{
  return gst_ams_smartsens_get_switch (self, &setting_lvds_bit_order,
      LVDS_BIT_ORDER, MSB_FIRST_BIT, 0);
}

static gboolean
mira030_plan (GstAmsSmartsens *self, GstAmsSmartsensPlan *plan,
    GstAmsMode *mode, GError **error)
{
  for (guint i = 0; i < G_N_ELEMENTS (link_plls); i++)
    plan->link_follows_depth |= link_pll_is (self->registers, link_plls[i],
        gst_ams_registers_get_initial);

  mode->lvds = uses_lvds (self);
  mode->lsb_first = mode->lvds && sends_lsb_first (self);
  return TRUE;
}

/* As in the uploads, the PLL is bypassed while it changes. */
static void
write_link_pll (GstAmsSmartsens *self)
{
  const guint8 *pll = link_plls[(self->plan.depth - 8) / 2];

  if (!self->plan.link_follows_depth ||
      link_pll_is (self->registers, pll, gst_ams_registers_get))
    return;
  gst_ams_registers_set (self->registers, SMARTSENS_LINK_PLL, 1, PLL_BYPASS);
  for (guint i = 1; i < PLL_LENGTH; i++)
    gst_ams_registers_set (self->registers, SMARTSENS_LINK_PLL + i, 1, pll[i]);
  gst_ams_registers_set (self->registers, SMARTSENS_LINK_PLL, 1, pll[0]);
}

static void
write_dummy_word (GstAmsSmartsens *self, const GstAmsIntSetting *key,
    guint16 address)
{
  gint word = gst_ams_settings_get_int (self->settings, key);

  if (word < 0)
    return;
  gst_ams_registers_modify (self->registers, address, 0x0F, word >> 8);
  gst_ams_registers_set (self->registers, address + 1, 1, word);
}

/* Tables 14 and 16. */
static void
write_interface (GstAmsSmartsens *self)
{
  GstAmsRegisters *registers = self->registers;
  gboolean lvds = uses_lvds (self);

  gst_ams_registers_modify (registers, INTERFACE, LVDS_BIT,
      lvds ? LVDS_BIT : 0);
  gst_ams_registers_modify (registers, MIPI_FIFO_OFF, 0x01, lvds);
  if (!lvds)
    return;
  gst_ams_registers_modify (registers, LVDS_DEPTH, 0x60,
      (self->plan.depth - 8) / 2 << 5);
  gst_ams_registers_modify (registers, LVDS_BIT_ORDER, MSB_FIRST_BIT,
      sends_lsb_first (self) ? 0 : MSB_FIRST_BIT);
  write_dummy_word (self, &setting_lvds_dummy0, LVDS_DUMMY);
  write_dummy_word (self, &setting_lvds_dummy1, LVDS_DUMMY + 2);
}

static void
write_pads (GstAmsSmartsens *self)
{
  static const struct {
    const GstAmsIntSetting *delay;
    const GstAmsIntSetting *invert;
    guint16 address;
    guint shift;
  } pairs[] = {
    { &setting_lane0_delay, &setting_lane0_invert, LANE_SKEW, 4 },
    { &setting_lane1_delay, &setting_lane1_invert, LANE_SKEW, 0 },
    { &setting_clock_lane_delay, &setting_clock_lane_invert, CLOCK_SKEW, 0 },
  };

  gst_ams_smartsens_write_setting (self, &setting_drive_strength, 1, HS_DRIVE,
      0x07);
  gst_ams_smartsens_write_setting (self, &setting_lp_drive_strength, 1,
      LP_DRIVE, 0x03);
  for (guint i = 0; i < G_N_ELEMENTS (pairs); i++) {
    guint8 bit = 0x08 << pairs[i].shift;
    gboolean invert = gst_ams_smartsens_get_switch (self, pairs[i].invert,
        pairs[i].address, bit, bit);

    gst_ams_smartsens_write_setting (self, pairs[i].delay, PICOSECONDS_PER_STEP,
        pairs[i].address, 0x07 << pairs[i].shift);
    gst_ams_registers_modify (self->registers, pairs[i].address, bit,
        invert ? bit : 0);
  }
}

/* Table 24. */
static void
write_black_channels (GstAmsSmartsens *self)
{
  gint channels =
      gst_ams_settings_get_int (self->settings, &setting_black_level_channels);

  if (channels > 0)
    gst_ams_registers_modify (self->registers, BLC_ONE_CHANNEL, 0x40,
        channels == 1 ? 0x40 : 0);
  if (channels > 1)
    gst_ams_registers_modify (self->registers, BLC_FOUR_CHANNELS, 0x01,
        channels == 4);
}

static void
mira030_configure (GstAmsSmartsens *self)
{
  write_link_pll (self);
  write_interface (self);
  write_pads (self);
  write_black_channels (self);

  /* The metas count on a group landing as the next frame starts. */
  gst_ams_registers_set (self->registers, GROUP_FRAME_DELAY, 1, 0);
  gst_ams_registers_set (self->registers, GROUP_LINE_DELAY, 2, 0);
}

static const GstAmsKnownClock clocks[] = {
  { 0x003A, 72000000 }, /* the vendor's two-lane uploads, and Rockchip's */
  { 0x622F, 1364 * 1099 * 50 }, /* the vendor's one-lane upload */
  { 0, 0 },
};

static const GstAmsRegisterRange managed[] = {
  { INTERFACE, 1 },
  { LVDS_DEPTH, 1 },
  { GROUP_LINE_DELAY, 2 },
  { GAIN_TIMING_A, 1 },
  { GAIN_TIMING_B, 1 },
  { GAIN_BIAS, 1 },
  { LP_DRIVE, 3 },
  { CLOCK_SKEW, 1 },
  { SMARTSENS_LINK_PLL, PLL_LENGTH },
  { GROUP_FRAME_DELAY, 1 },
  { BLC_ONE_CHANNEL, 1 },
  { BLC_FOUR_CHANNELS, 1 },
  { MIPI_FIFO_OFF, 1 },
  { LVDS_BIT_ORDER, 1 },
  { LVDS_DUMMY, 4 },
  { 0, 0 },
};

static const GstAmsForeignRegisters foreign[] = {
  { "Mira220", 0x1000, 0x11FF },
  { "Mira016 or Mira050", 0xE000, 0xE000 },
  { "Mira130", 0x34F0, 0x34F0 },
  { NULL },
};

const GstAmsSmartsensChip gst_ams_mira030_chip = {
  .title = "Mira030",
  .id = GST_AMS_MIRA030_ID,
  .array = { 640, 480 },
  .border = { 8, 8 },
  .max_lanes = 2,
  .max_fps = 180,
  /* Inferred: the uploads count 520 rows read, black ones included. */
  .min_frame_length_lines = 530,
  .exposure_bits = 16,
  .exposure_margin_lines = 6,
  .analogue_gains = &gst_ams_mira030_analogue_gains,
  .digital_gains = &gst_ams_mira030_digital_gains,
  .clocks = clocks,
  .layout = { { GROUP_HOLD, .open = 0x00, .close = 0x30, .launch = 0x30 },
      managed },
  .upload_url = "https://github.com/kstr0/ams_jetcis_software/raw/"
                "01fd7ebc7dbf0af2e263c17e345e821998969d00/ams_jetcis/sensors/"
                "mira030/config_files/mira030_640x480_60fps_10b_2lane.py",
  .foreign = foreign,
  .plan = mira030_plan,
  .configure = mira030_configure,
  .follow_exposure = mira030_follow_exposure,
};

GstAmsSensor *
gst_ams_mira030_open (GstAmsHost *host, GstAmsBus *bus, GError **error)
{
  return gst_ams_smartsens_open (&gst_ams_mira030_chip, host, bus, error);
}
