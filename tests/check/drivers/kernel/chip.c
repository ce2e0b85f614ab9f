/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The I2C bus, the frame clock and the pins of a chip. */

#include "chip.h"
#include "receiver.h"

#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/module.h>

/* The readout is in steps, since unicam has an interrupt for each quarter. */
#define READOUT_STEPS 4

/* What a test may set. */
static uint i2c_khz = 100;
static uint lose_every; /* frame: it never reaches the receiver */
static bool lamp_is_active_low;
static bool dead; /* it neither answers nor sends */
module_param (i2c_khz, uint, 0644);
module_param (lose_every, uint, 0644);
module_param (lamp_is_active_low, bool, 0644);
module_param (dead, bool, 0644);

/* What a test may read. */
static uint frames;
static uint strobe_us; /* for how long it has lit the lamp */
static uint lamp_left_on; /* times that a write lit it between exposures */
static uint trigger_pin_driven; /* writes after which it was an output */
static bool lamp_is_on;
static bool powered;
module_param (frames, uint, 0444);
module_param (strobe_us, uint, 0644);
module_param (lamp_left_on, uint, 0644);
module_param (trigger_pin_driven, uint, 0644);
module_param (lamp_is_on, bool, 0444);
module_param (powered, bool, 0444);

u8 chip_registers[0x10000];

static const struct chip_model *model;
static struct hrtimer start_timer, readout_timer;
static struct stamp exposing;
static struct frame sending;
static uint readout_step;
static uint frames_in_run, triggers;
static bool frame_is_lost;

static void
end_frame (void)
{
  if (!frame_is_lost)
    receiver->end_frame ();
}

/* The picture is whole a step before the end, whose interrupt would otherwise
 * be late by the time that it takes to draw. */
static void
send_rows (void)
{
  uint height = sending.stamp.height;

  if (receiver->count_lines)
    receiver->count_lines ();
  picture_write (&sending, receiver->get_transfer (&sending),
      height * (readout_step - 1) / (READOUT_STEPS - 1),
      height * readout_step / (READOUT_STEPS - 1));
}

static u32
readout_step_ns (void)
{
  return sending.row_ns * sending.stamp.height / READOUT_STEPS;
}

static enum hrtimer_restart
on_readout_step (struct hrtimer *timer)
{
  if (++readout_step == READOUT_STEPS) {
    end_frame ();
    return HRTIMER_NORESTART;
  }
  if (!frame_is_lost)
    send_rows ();
  hrtimer_add_expires_ns (timer, readout_step_ns ());
  return HRTIMER_RESTART;
}

static void
cut_readout (void)
{
  if (hrtimer_try_to_cancel (&readout_timer) == 1)
    end_frame ();
}

static enum hrtimer_restart
on_frame_start (struct hrtimer *timer)
{
  ktime_t now = hrtimer_get_expires (timer);
  struct stamp *stamp = &sending.stamp;

  cut_readout ();
  sending = (struct frame){ exposing };
  model->take_readout (&sending);
  stamp->magic = STAMP_MAGIC;
  stamp->number = frames++;
  stamp->number_in_run = frames_in_run++;
  stamp->exposure_start_ns = now - model->readout_delay_ns - stamp->exposure_ns;
  if (stamp->strobe)
    strobe_us += DIV_ROUND_UP (stamp->exposure_ns, 1000);

  frame_is_lost = dead || (lose_every && frames % lose_every == 0);
  if (!frame_is_lost)
    receiver->start_frame ();
  readout_step = 0;
  hrtimer_start (&readout_timer, now + readout_step_ns (), HRTIMER_MODE_ABS);

  model->take_exposure (&exposing);
  if (stamp->trigger || !model->runs_freely ()) {
    stamp->period_ns = 0;
    return HRTIMER_NORESTART;
  }
  hrtimer_add_expires_ns (timer, max (stamp->period_ns, 100000u));
  return HRTIMER_RESTART;
}

void
chip_start (void)
{
  exposing.trigger = frames_in_run = 0;
  model->take_exposure (&exposing);
  if (model->runs_freely ())
    hrtimer_start (&start_timer,
        ktime_get () + exposing.exposure_ns + model->readout_delay_ns,
        HRTIMER_MODE_ABS);
}

/* A trigger that comes too soon is lost, which shows in the stamps. */
void
chip_trigger (u32 exposure_ns)
{
  ktime_t start = ktime_get () + model->readout_delay_ns;

  triggers++;
  if (hrtimer_active (&start_timer))
    return;
  if (model->trigger_takes_exposure)
    model->take_exposure (&exposing);
  if (exposure_ns)
    exposing.exposure_ns = exposure_ns;
  else
    start += exposing.exposure_ns;
  if (hrtimer_active (&readout_timer) &&
      start < hrtimer_get_expires (&readout_timer) +
              (READOUT_STEPS - 1 - readout_step) * readout_step_ns ())
    return;
  exposing.trigger = triggers;
  hrtimer_start (&start_timer, start, HRTIMER_MODE_ABS);
}

void
chip_halt (void)
{
  s64 exposed_ns = exposing.exposure_ns + model->readout_delay_ns -
      hrtimer_get_remaining (&start_timer);

  if (hrtimer_try_to_cancel (&start_timer) == 1 && exposing.strobe &&
      exposed_ns > 0)
    strobe_us += DIV_ROUND_UP (exposed_ns, 1000);
  cut_readout ();
}

static bool
lamp_rests_on (void)
{
  return powered && model->strobe_rests_high () != lamp_is_active_low;
}

void
chip_set_power (bool on)
{
  guard (irqsave) ();
  if (on == powered)
    return;
  powered = on;
  chip_halt ();
  memset (chip_registers, 0, sizeof (chip_registers));
  model->reset ();
  lamp_is_on = lamp_rests_on ();
}

static void
write_register (u16 address, u8 value)
{
  guard (irqsave) ();
  model->write (address, value);
  lamp_left_on += !lamp_is_on && lamp_rests_on ();
  lamp_is_on = lamp_rests_on ();
  trigger_pin_driven += model->drives_trigger_pin ();
}

/* Writing N to the parameter gives a pulse of N µs on the trigger wire. */
static int
pulse_trigger_pin (const char *text, const struct kernel_param *parameter)
{
  uint width_us;

  if (kstrtouint (text, 10, &width_us) || !powered)
    return -EINVAL;
  scoped_guard (irqsave) model->set_trigger_pin (true);
  usleep_range (width_us, width_us);
  scoped_guard (irqsave) model->set_trigger_pin (false);
  return 0;
}
module_param_call (pulse_us, pulse_trigger_pin, NULL, NULL, 0200);

/* A byte takes nine clock cycles, with its acknowledgement. */
static void
clock_bytes (uint n_bytes)
{
  uint time_us = DIV_ROUND_UP (n_bytes * 9 * 1000, i2c_khz);

  usleep_range (time_us, time_us);
}

static int
transfer (struct i2c_adapter *adapter, struct i2c_msg *messages, int n_messages)
{
  static u16 address;

  for (struct i2c_msg *m = messages; m < messages + n_messages; m++) {
    if (m->addr != model->i2c_address || !powered || dead) {
      clock_bytes (1);
      return -EREMOTEIO;
    }
    if (m->flags & I2C_M_RD) {
      clock_bytes (1 + m->len);
      for (uint i = 0; i < m->len; i++)
        m->buf[i] = chip_registers[address++];
    } else if (m->len >= 2) {
      address = m->buf[0] << 8 | m->buf[1];
      if (m->len == 2)
        clock_bytes (3);
      for (uint i = 2; i < m->len; i++) {
        clock_bytes (i == 2 ? 4 : 1);
        write_register (address++, m->buf[i]);
      }
    }
  }
  return n_messages;
}

static u32
get_functionality (struct i2c_adapter *adapter)
{
  return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static struct i2c_adapter adapter = {
  .owner = THIS_MODULE,
  .name = "camera bus",
  .nr = CHIP_I2C_BUS,
  .algo = &(const struct i2c_algorithm){ .master_xfer = transfer,
      .functionality = get_functionality },
};

struct i2c_adapter *
chip_add (const struct chip_model *chip_model)
{
  model = chip_model;
  hrtimer_init (&start_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
  hrtimer_init (&readout_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
  start_timer.function = on_frame_start;
  readout_timer.function = on_readout_step;
  return i2c_add_numbered_adapter (&adapter) ? NULL : &adapter;
}

void
chip_remove (void)
{
  chip_set_power (false);
  i2c_del_adapter (&adapter);
}
