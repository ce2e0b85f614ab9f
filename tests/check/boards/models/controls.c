/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The V4L2 core's control framework. */

#include "kernel.h"

void
control_add (TestBoard *board, TestControl control)
{
  g_assert_cmpuint (board->n_controls, <, MAX_CONTROLS);
  control.initial = control.value;
  board->controls[board->n_controls++] = control;
}

TestControl *
control_find (TestBoard *board, guint32 id)
{
  for (guint i = 0; i < board->n_controls; i++) {
    if (board->controls[i].id == id)
      return &board->controls[i];
  }
  return NULL;
}

gint64
control_get (TestBoard *board, guint32 id)
{
  TestControl *control = control_find (board, id);

  return control ? control->value : 0;
}

static gint
apply (TestBoard *board, TestControl *control, gint64 value)
{
  gint result = board->driver->set_control
      ? board->driver->set_control (board, control->id, &value)
      : 0;

  if (result == 0)
    control->value = value;
  return result;
}

/* The driver does not hear of a value that is no change. */
gint
control_set (TestBoard *board, guint32 id, gint64 value)
{
  TestControl *control = control_find (board, id);

  value = CLAMP (value, control->min, control->max);
  return value == control->value ? 0 : apply (board, control, value);
}

void
control_set_range (TestBoard *board, guint32 id, gint64 min, gint64 max)
{
  TestControl *control = control_find (board, id);

  control->min = min;
  control->max = max;
  control->initial = CLAMP (control->initial, min, max);
  control_set (board, id, control->value);
}

gint
controls_apply_all (TestBoard *board)
{
  gint result = 0;

  for (guint i = 0; i < board->n_controls && result == 0; i++) {
    TestControl *control = &board->controls[i];

    if (!(control->flags & V4L2_CTRL_FLAG_READ_ONLY))
      result = apply (board, control, control->value);
  }
  return result;
}

static gint
query (TestBoard *board, struct v4l2_query_ext_ctrl *answer)
{
  const TestControl *control = control_find (board, answer->id);

  if (!control)
    return -EINVAL;
  g_strlcpy (answer->name, control->name ? control->name : "",
      sizeof (answer->name));
  answer->minimum = control->min;
  answer->maximum = control->max;
  answer->step = 1;
  answer->default_value = control->initial;
  answer->flags = control->flags;
  return 0;
}

static gint
access_one (TestBoard *board, gulong request, struct v4l2_ext_control *entry)
{
  const TestControl *control = control_find (board, entry->id);
  gint64 value;
  gint result = 0;

  if (!control)
    return -EINVAL;
  if (request == VIDIOC_S_EXT_CTRLS) {
    if (control->flags & V4L2_CTRL_FLAG_READ_ONLY)
      return -EACCES;
    if (control->flags & V4L2_CTRL_FLAG_MODIFY_LAYOUT &&
        board->sensor_streaming)
      return -EBUSY;
    return control_set (board, entry->id, entry->value);
  }

  value = control->value;
  if (control->flags & V4L2_CTRL_FLAG_VOLATILE)
    result = board->driver->get_volatile (board, &value);
  if (entry->id == V4L2_CID_PIXEL_RATE)
    entry->value64 = value;
  else
    entry->value = value;
  return result;
}

gint
controls_ioctl (TestBoard *board, gulong request, gpointer argument)
{
  struct v4l2_ext_controls *list = argument;
  gint result = 0;

  if (request == VIDIOC_QUERY_EXT_CTRL)
    return query (board, argument);
  if (request != VIDIOC_G_EXT_CTRLS && request != VIDIOC_S_EXT_CTRLS)
    return -ENOTTY;
  for (guint i = 0; i < list->count && result == 0; i++)
    result = access_one (board, request, &list->controls[i]);
  return result;
}
