/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sensor-driver.h"

#include <linux/delay.h>
#include <linux/unaligned.h>
#include <media/v4l2-ctrls.h>
#include <media/v4l2-event.h>
#include <media/v4l2-subdev.h>

#define POWER_UP_US 10000
#define EMBEDDED_CODE 0x7002 /* Raspberry Pi's MEDIA_BUS_FMT_SENSOR_DATA */
#define EMBEDDED_WIDTH 16384

/* Both hold command << 24 | address << 8 | value. */
#define CID_REG_W 0x009A2000
#define CID_REG_R 0x009A2001

enum {
  COMMAND_WRITE = 0x00,
  COMMAND_SELECT = 0x01,
  COMMAND_RESET_ON = 0x12,
  COMMAND_RESET_OFF = 0x14,
  COMMAND_UPLOAD_ON = 0x16,
  COMMAND_UPLOAD_OFF = 0x18,
  COMMAND_POWER_ON = 0x1A,
  COMMAND_STREAM_CONTROL_ON = 0x1B,
  COMMAND_POWER_OFF = 0x1C,
  COMMAND_STREAM_CONTROL_OFF = 0x1D,
  COMMAND_STROBE_OFF = 0x11,
  COMMAND_STROBE_ON = 0x1E,
};

static const struct sensor_habits *habits;
static struct i2c_client *client;
static struct v4l2_subdev subdev;
static struct media_pad pads[2];
static struct v4l2_ctrl_handler controls;
static struct v4l2_ctrl *exposure, *vblank, *hblank, *hflip, *vflip;

static const struct sensor_mode *mode;
static u32 unflipped_code;
static bool streaming, write_failed;

static bool skips_reset, skips_upload, forces_stream_control;
static u32 selected_word;

void
sensor_write (u16 address, uint n_bytes, u32 value)
{
  u8 bytes[6] = { address >> 8, address };

  put_unaligned_le32 (value, bytes + 2);
  if (!write_failed)
    write_failed = i2c_master_send (client, bytes, 2 + n_bytes) < 0;
}

/* ams's drivers have one word for every failure on the bus. */
static int
take_failure (void)
{
  return xchg (&write_failed, false) ? -EINVAL : 0;
}

static void
set_power (bool on)
{
  chip_set_power (on);
  if (on)
    usleep_range (POWER_UP_US, POWER_UP_US);
}

static void
run_command (u32 word)
{
  uint command = word >> 24;

  if (command == COMMAND_WRITE)
    sensor_write (word >> 8, 1, word & 0xFF);
  if (command == COMMAND_SELECT)
    selected_word = word & ~0xFF;
  if (command == COMMAND_RESET_ON || command == COMMAND_RESET_OFF)
    skips_reset = command == COMMAND_RESET_OFF;
  if (command == COMMAND_UPLOAD_ON || command == COMMAND_UPLOAD_OFF)
    skips_upload = command == COMMAND_UPLOAD_OFF;
  if (command == COMMAND_POWER_ON || command == COMMAND_POWER_OFF)
    set_power (command == COMMAND_POWER_ON);
  if (command == COMMAND_STREAM_CONTROL_ON ||
      command == COMMAND_STREAM_CONTROL_OFF)
    forces_stream_control = command == COMMAND_STREAM_CONTROL_ON;
  if (command == COMMAND_STROBE_ON || command == COMMAND_STROBE_OFF)
    habits->send_control (mode, V4L2_CID_FLASH_STROBE,
        command == COMMAND_STROBE_ON);
}

static int
read_selected (struct v4l2_ctrl *control)
{
  u8 address[2] = { selected_word >> 16, selected_word >> 8 }, value;

  if (i2c_master_send (client, address, 2) < 0 ||
      i2c_master_recv (client, &value, 1) < 0)
    return -EINVAL;
  control->val = selected_word | value;
  return 0;
}

static uint
get_max_exposure (uint blank_lines)
{
  return habits->fixed_max_exposure
      ?: mode->height + blank_lines - habits->exposure_margin;
}

static int
set_control (struct v4l2_ctrl *control)
{
  uint value = control->val;

  if (control->id == CID_REG_W) {
    run_command (value);
    return take_failure ();
  }
  if (control == vblank && habits->ignores_vblank)
    return 0;
  if (control == vblank)
    __v4l2_ctrl_modify_range (exposure, 1, get_max_exposure (value), 1,
        min (habits->default_exposure, get_max_exposure (value)));
  if (control == exposure && habits->caps_exposure)
    value = min (value, get_max_exposure (habits->min_vblank));
  if (streaming && !skips_upload)
    habits->send_control (mode, control->id, value);
  return take_failure ();
}

static uint
get_depth (void)
{
  switch (unflipped_code) {
    case MEDIA_BUS_FMT_Y8_1X8:
    case MEDIA_BUS_FMT_SGRBG8_1X8:
      return 8;
    case MEDIA_BUS_FMT_Y12_1X12:
    case MEDIA_BUS_FMT_SGRBG12_1X12:
      return 12;
    default:
      return 10;
  }
}

static u32
reorder_code (u32 code, uint flips)
{
  static const u32 orders[][4] = {
    { MEDIA_BUS_FMT_SGRBG8_1X8, MEDIA_BUS_FMT_SRGGB8_1X8,
        MEDIA_BUS_FMT_SBGGR8_1X8, MEDIA_BUS_FMT_SGBRG8_1X8 },
    { MEDIA_BUS_FMT_SGRBG10_1X10, MEDIA_BUS_FMT_SRGGB10_1X10,
        MEDIA_BUS_FMT_SBGGR10_1X10, MEDIA_BUS_FMT_SGBRG10_1X10 },
    { MEDIA_BUS_FMT_SGRBG12_1X12, MEDIA_BUS_FMT_SRGGB12_1X12,
        MEDIA_BUS_FMT_SBGGR12_1X12, MEDIA_BUS_FMT_SGBRG12_1X12 },
  };

  for (uint i = 0; habits->codes_follow_flips && i < ARRAY_SIZE (orders); i++) {
    if (orders[i][0] == code)
      return orders[i][flips];
  }
  return code;
}

static u32
flip_code (u32 code)
{
  return reorder_code (code, hflip ? hflip->cur.val + 2 * vflip->cur.val : 0);
}

static int
list_codes (struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
    struct v4l2_subdev_mbus_code_enum *query)
{
  if (query->pad > 0) {
    query->code = EMBEDDED_CODE;
    return query->index > 0 ? -EINVAL : 0;
  }
  if (query->index >= ARRAY_SIZE (habits->codes) ||
      !habits->codes[query->index])
    return -EINVAL;
  query->code = flip_code (habits->codes[query->index]);
  return 0;
}

/* The default, if the driver lacks that code in every order. */
static u32
find_code (u32 code)
{
  for (const u32 *own = habits->codes; *own; own++) {
    for (uint flips = 0; flips < 4; flips++) {
      if (reorder_code (*own, flips) == code)
        return *own;
    }
  }
  return habits->codes[0];
}

static int
list_sizes (struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
    struct v4l2_subdev_frame_size_enum *query)
{
  if (query->pad > 0 || query->index >= ARRAY_SIZE (habits->modes) ||
      !habits->modes[query->index].width ||
      flip_code (find_code (query->code)) != query->code)
    return -EINVAL;
  query->min_width = query->max_width = habits->modes[query->index].width;
  query->min_height = query->max_height = habits->modes[query->index].height;
  return 0;
}

static void
describe_format (struct v4l2_subdev_format *call,
    const struct sensor_mode *size, u32 code)
{
  call->format = (struct v4l2_mbus_framefmt){
    .width = call->pad ? EMBEDDED_WIDTH : size->width,
    .height = call->pad ? 1 : size->height,
    .code = call->pad ? EMBEDDED_CODE : flip_code (code),
    .field = V4L2_FIELD_NONE,
    .colorspace = V4L2_COLORSPACE_RAW,
  };
}

static int
get_format (struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
    struct v4l2_subdev_format *call)
{
  describe_format (call, mode, unflipped_code);
  return 0;
}

static int
set_format (struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
    struct v4l2_subdev_format *call)
{
  u32 code = find_code (call->format.code);
  const struct sensor_mode *nearest;
  uint n_modes = 0, blank;

  while (habits->modes[n_modes].width)
    n_modes++;
  nearest = v4l2_find_nearest_size (&habits->modes[0], n_modes, width, height,
      call->format.width, call->format.height);
  describe_format (call, nearest, code);
  if (call->pad > 0 || call->which == V4L2_SUBDEV_FORMAT_TRY ||
      (nearest == mode && code == unflipped_code))
    return 0;

  mode = nearest;
  unflipped_code = code;
  blank = habits->line_length - mode->width;
  v4l2_ctrl_modify_range (hblank, blank, blank, 1, blank);
  v4l2_ctrl_modify_range (exposure, 1,
      get_max_exposure (habits->default_vblank), 1,
      min (habits->default_exposure,
          get_max_exposure (habits->default_vblank)));
  return v4l2_ctrl_s_ctrl (vblank, habits->default_vblank);
}

/* The crop is said to be centred, wherever the table puts it. */
static int
get_selection (struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
    struct v4l2_subdev_selection *call)
{
  const struct sensor_mode *array = &habits->modes[0];
  const struct sensor_mode *area =
      call->target == V4L2_SEL_TGT_CROP ? mode : array;

  call->r = (struct v4l2_rect){ (array->width - area->width) / 2,
    (array->height - area->height) / 2, area->width, area->height };
  return 0;
}

static int
get_interval (struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
    struct v4l2_subdev_frame_interval *call)
{
  call->interval = habits->frame_interval;
  return habits->frame_interval.numerator ? 0 : -ENOIOCTLCMD;
}

static int
start_stream (void)
{
  bool runs_chip = !skips_upload || forces_stream_control;
  int failure;

  if (runs_chip)
    habits->set_running (false);
  if (!skips_upload)
    habits->send_table (mode, get_depth ());
  if (!skips_upload && habits->starts_before_controls)
    habits->set_running (true);

  /* This repeats the last word of mira_reg_w too. */
  failure = take_failure () ?: __v4l2_ctrl_handler_setup (&controls);
  if (!failure && runs_chip)
    habits->set_running (true);
  return failure ?: take_failure ();
}

static int
set_stream (struct v4l2_subdev *sd, int on)
{
  int failure = 0;

  guard (mutex) (controls.lock);
  streaming = on;
  if (on) {
    set_power (true);
    failure = start_stream ();
    streaming = !failure;
  } else if (!skips_reset && (!skips_upload || forces_stream_control)) {
    habits->set_running (false);
    take_failure ();
  }
  if (!streaming && !skips_reset && !habits->stays_powered)
    set_power (false);
  __v4l2_ctrl_grab (hflip, streaming);
  __v4l2_ctrl_grab (vflip, streaming);
  return failure;
}

static const struct v4l2_subdev_ops subdev_ops = {
  .core =
      &(const struct v4l2_subdev_core_ops){
          .subscribe_event = v4l2_ctrl_subdev_subscribe_event,
          .unsubscribe_event = v4l2_event_subdev_unsubscribe },
  .video = &(const struct v4l2_subdev_video_ops){ .s_stream = set_stream },
  .pad = &(const struct v4l2_subdev_pad_ops){ .enum_mbus_code = list_codes,
      .enum_frame_size = list_sizes,
      .get_fmt = get_format,
      .set_fmt = set_format,
      .get_selection = get_selection,
      .get_frame_interval = get_interval },
};

static const struct v4l2_ctrl_ops control_ops = {
  .s_ctrl = set_control,
  .g_volatile_ctrl = read_selected,
};

static struct v4l2_ctrl *
add_control (u32 id, s64 min, s64 max, s64 initial)
{
  return v4l2_ctrl_new_std (&controls, &control_ops, id, min, max, 1, initial);
}

static void
add_register_control (u32 id, const char *name, u32 flags)
{
  struct v4l2_ctrl_config config = { &control_ops, .id = id, .name = name,
    .type = V4L2_CTRL_TYPE_INTEGER, .max = INT_MAX, .step = 1, .flags = flags };

  v4l2_ctrl_new_custom (&controls, &config, NULL);
}

static int
add_controls (void)
{
  static const char *const patterns[] = { "Disabled", "Gradient" };
  static const s64 link_frequency = 750000000;
  uint blank = habits->line_length - mode->width;

  v4l2_ctrl_handler_init (&controls, 16);
  add_control (V4L2_CID_PIXEL_RATE, habits->pixel_rate, habits->pixel_rate,
      habits->pixel_rate);
  v4l2_ctrl_new_int_menu (&controls, NULL, V4L2_CID_LINK_FREQ, 0, 0,
      &link_frequency);
  vblank = add_control (V4L2_CID_VBLANK, habits->min_vblank, habits->max_vblank,
      habits->default_vblank);
  hblank = add_control (V4L2_CID_HBLANK, blank, blank, blank);
  exposure = add_control (V4L2_CID_EXPOSURE, 1,
      get_max_exposure (habits->default_vblank), habits->default_exposure);
  if (habits->max_gain)
    add_control (V4L2_CID_ANALOGUE_GAIN, habits->min_gain, habits->max_gain,
        habits->min_gain);
  if (habits->has_flips) {
    hflip = add_control (V4L2_CID_HFLIP, 0, 1, 0);
    vflip = add_control (V4L2_CID_VFLIP, 0, 1, 0);
  }
  v4l2_ctrl_new_std_menu_items (&controls, &control_ops, V4L2_CID_TEST_PATTERN,
      1, 0, 0, patterns);
  if (habits->has_register_controls) {
    add_register_control (CID_REG_W, "mira_reg_w", 0);
    add_register_control (CID_REG_R, "mira_reg_r",
        V4L2_CTRL_FLAG_VOLATILE | V4L2_CTRL_FLAG_READ_ONLY);
  }
  subdev.ctrl_handler = &controls;
  return controls.error;
}

static int
probe (struct i2c_client *device)
{
  client = device;
  mode = &habits->modes[0];
  unflipped_code = habits->codes[0];
  if (habits->stays_powered)
    set_power (true);

  v4l2_i2c_subdev_init (&subdev, client, &subdev_ops);
  snprintf (subdev.name, sizeof (subdev.name), "%s %s", habits->entity,
      dev_name (&client->dev));
  subdev.flags |= V4L2_SUBDEV_FL_HAS_DEVNODE | V4L2_SUBDEV_FL_HAS_EVENTS;
  subdev.entity.function = MEDIA_ENT_F_CAM_SENSOR;
  pads[0].flags = pads[1].flags = MEDIA_PAD_FL_SOURCE;

  /* Without an owner, so that the receiver does not keep this module loaded. */
  return add_controls ()
      ?: media_entity_pads_init (&subdev.entity, 1 + habits->has_embedded_pad,
             pads)
      ?: __v4l2_async_register_subdev (&subdev, NULL);
}

static void
remove (struct i2c_client *device)
{
  v4l2_async_unregister_subdev (&subdev);
  v4l2_ctrl_handler_free (&controls);
}

static struct i2c_driver driver = {
  .driver.name = "mira",
  .id_table = (const struct i2c_device_id[]){ { "mira" }, {} },
  .probe = probe,
  .remove = remove,
};

int
sensor_driver_add (const struct sensor_habits *own, struct fwnode_handle *node)
{
  struct i2c_board_info info = { "mira", .addr = own->chip->i2c_address,
    .fwnode = node };
  struct i2c_adapter *adapter = chip_add (own->chip);

  habits = own;
  if (!adapter)
    return -EBUSY;
  return i2c_add_driver (&driver)
      ?: PTR_ERR_OR_ZERO (i2c_new_client_device (adapter, &info));
}

void
sensor_driver_remove (void)
{
  i2c_del_driver (&driver);
  chip_remove ();
}
