/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "driver/upload.h"

#undef GST_CAT_DEFAULT
#include "support/pipeline.h"

static GstAmsUpload *
parse (const gchar *text, GError **error)
{
  return gst_ams_upload_parse ((const guint8 *) text, strlen (text), NULL,
      G_MAXUINT8, error);
}

/* `expected` is such as "3001=02 3002|80 3003&01 wait=10". */
static void
assert_steps (const GstAmsUpload *upload, const gchar *expected)
{
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; i < upload->steps->len; i++) {
    GstAmsUploadStep step = g_array_index (upload->steps, GstAmsUploadStep, i);

    if (step.action == GST_AMS_UPLOAD_DELAY)
      g_string_append_printf (text, "wait=%u ", step.value);
    else
      g_string_append_printf (text, "%04X%c%02X ", step.address,
          "=|&"[step.action], step.value);
  }
  g_strchomp (text->str);
  fail_unless_equals_string (text->str, expected);
}

static void
assert_parses (const gchar *text, const gchar *expected)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GstAmsUpload) upload = parse (text, &error);

  fail_unless (upload, "%s: %s", text, error ? error->message : "");
  fail_if (upload->warning, "%s", upload->warning);
  assert_steps (upload, expected);
}

static void
assert_error (GError *error, const gchar *expected)
{
  fail_unless (error, "No error with \"%s\"", expected);
  fail_unless (strstr (error->message, expected), "\"%s\" lacks \"%s\"",
      error->message, expected);
  g_error_free (error);
}

static const gchar *const spellings[] = {
  "WRITE 0x2A TO 0x3E01",
  "write\t0X2a\tto\t0x3e01\r\n",
  "# Base\nWrite 42 To 15873 # exposure",
  "WRITE 0x2A TO 0x3E01 exposure, 42 lines",
  "WRITE 0x2A TO 0x3E01 ; 42 lines",
  "WRITE,0x2A,TO,0x3E01",
  "0x3E01,0x2A",
  "15873,42,",
  "address,value,comment\n15873.0,42.00,exposure time",
  "0x3E01, 0x2A, Block.FIELD(0x2A), write 1 to 2",
  "0x3E01,0x2A,42",
  "0x3E01;0x2A;\"a; b\"",
  "0x3E01,0x2A; 3 lines",
  "0x3E01\t\t0x2A\tcomment",
  "0x3E01 0x2A",
  "\"0x3E01\",\"0x2A\"",
  "\357\273\277address,value,comment\n0x3E01,0x2A",
  "Mira030 640x480 60fps\n\nsep=;\nReg;Val\n;;\n0x3E01;0x2A",
  "Value,Address\n0x2A,0x3E01",
  ",address,value\n0,0x3E01,0x2A",
  "Name,Address,Value\n\"exposure, high\",0x3E01,0x2A",
  "REG = 0x3E01, 0x2A",
  "reg=15873,42//comment",
  "REG = 0x3E01, 0x2A; 42 lines",
  ";REG = 1, 2\n#REG = 1, 2\n//REG = 1, 2\nREG = 0x3E01, 0x2A",
  "/* REG = 1, 2\nREG = 1, 2 */\nREG = 0x3E01, /* high */ 0x2A",
};

GST_START_TEST (test_spellings)
{
  assert_parses (spellings[__i__], "3E01=2A");
}
GST_END_TEST;

GST_START_TEST (test_arducam_sections)
{
  assert_parses ("[camera parameter]\n"
                 "SIZE = 640, 480\n"
                 "I2C_ADDR = 0x60\n"
                 "[control parameter]\n"
                 "======CODE_BLOCK_START======\n"
                 "  writeReg(0x3E01, val // 16)\n"
                 "======CODE_BLOCK_END======\n"
                 "[board parameter][dev2]\n"
                 "VRCMD = 0xF6, 0x0000, 0x0000, 0\n"
                 "[register parameter]\n"
                 "DELAY=100\n"
                 "REG = 0x3001, 0x01\n"
                 "BITSET = 0x3002, 0x80\n"
                 "delay = 0x10 ms ; settle\n"
                 "BITCLR = 0x3003, 0x01\n"
                 "REG = 0x3001, 0x02\n"
                 "[register parameter][dev3][inf2]\n",
      "wait=100 3001=01 3002|80 wait=16 3003&01 3001=02");
}
GST_END_TEST;

GST_START_TEST (test_utf16)
{
  gsize size;
  g_autofree gchar *data = g_convert ("# 5 \xC2\xB5s\r\n0x3E01;0x2A\r\n", -1,
      "UTF-16", "UTF-8", NULL, &size, NULL);
  g_autofree gchar *path = test_file_new ("upload.csv", data, (gssize) size);
  g_autoptr (GstAmsUpload) upload = gst_ams_upload_load (path, 255, NULL);

  assert_steps (upload, "3E01=2A");
  fail_unless_equals_int (
      g_array_index (upload->steps, GstAmsUploadStep, 0).line, 2);
}
GST_END_TEST;

static const gchar *const mistakes[][2] = {
  { "REG = 0x402D, 0x0x7B", "\"0x0x7B\" is not a number" },
  { "REG = 0x402D", "value is missing" },
  { "REG = 1, 0x402D, 0x7B", "no register pages" },
  { "RGE = 0x402D, 0x7B", "\"RGE = 0x402D\" is not a number" },
  { "WRITE 0x02 0x401E", "Expected WRITE value TO address" },
  { "WRITE 0x02 TO", "address is missing" },
  { "WRITE 0x401E TO 0x02", "too large" },
  { "WRITE 1 TO 2 WRITE 3 TO 4", "one a line" },
  { "WRITE -1 TO 2", "not a number" },
  { "WRTIE 2 TO 484", "looks like a write" },
  { "0x10000,0x01", "too large" },
  { "1,99999999999999999999999", "too large" },
  { "0x3E01", "value is missing" },
  { "0x3E01,,0x2A", "value is missing" },
  { "3E01,2A", "hexadecimal after 0x" },
  { "0103,1", "may be decimal or hexadecimal" },
  { "Ox3E01,0x2A", "not a number" },
  { "$3651,$07,drive strength", "not a number" },
  { "Ox3651,Ox07,drive strength of the lanes", "not a number" },
  { "1.3905E+04,7.0,drive strength", "not a number" },
  { "13.000,7", "not a number" },
  { "NaN,1", "not a number" },
  { "#REF!,1", "spreadsheet" },
  { ",5", "value is missing" },
  { "12,289;5", "not a number" },
  { "12289,1.5", "not a number" },
  { "7,0x3E01,0x2A", "three numbers" },
  { "{0x3E01, 0x2A},", "not a number" },
  { "DELAY = 5 us", "milliseconds" },
  { "DELAY = 10001", "limit of 10000 ms" },
  { "sleep 10", "looks like a write" },
  { "/* 0x3E01,0x2A\n0x3E02,0", "never ends" },
  { "===CODE_BLOCK_START===\n0x3E02,0", "never ends" },
};

GST_START_TEST (test_mistakes)
{
  g_autofree gchar *text =
      g_strconcat ("0x3000,0\r\n\r\n", mistakes[__i__][0], NULL);
  GError *error = NULL;

  fail_if (parse (text, &error), "Accepted %s", text);
  assert_error (g_error_copy (error), "line 3: ");
  assert_error (error, mistakes[__i__][1]);
}
GST_END_TEST;

GST_START_TEST (test_wrong_files)
{
  GError *error = NULL;

  fail_if (parse ("", &error));
  assert_error (g_steal_pointer (&error), "no register writes");
  fail_if (parse ("Dear user,\nDELAY = 1\n", &error));
  assert_error (g_steal_pointer (&error), "no register writes");
  fail_if (parse ("[register parameter][dev2]\nREG = 1, 2", &error));
  assert_error (g_steal_pointer (&error), "one model of Arducam board");
  fail_if (gst_ams_upload_load ("/nonexistent/upload.txt", 255, &error));
  assert_error (error, "/nonexistent/upload.txt");
}
GST_END_TEST;

GST_START_TEST (test_wide_values)
{
  static const guint8 log[] = "WRITE 0x809F TO 0x0000";
  g_autoptr (GstAmsUpload) upload =
      gst_ams_upload_parse (log, sizeof (log) - 1, NULL, G_MAXUINT16, NULL);

  assert_steps (upload, "0000=809F");
}
GST_END_TEST;

/* One wrong character may change a number, but never loses the write. */
GST_START_TEST (test_no_typo_drops_a_write)
{
  static const gchar *const lines[] = { "WRITE 0x2A TO 0x3E01",
    "WRITE 42 TO 15873", "0x3E01,0x2A", "15873,42", "REG = 0x3E01, 0x2A",
    "REG = 15873, 42" };
  const gchar *line = lines[__i__];

  for (gsize at = 0; line[at]; at++) {
    for (gint typo = ' '; typo <= '~'; typo++) {
      g_autofree gchar *text = g_strconcat ("1,2\n", line, NULL);
      g_autoptr (GstAmsUpload) upload = NULL;

      if (typo == '#' || (typo == ';' && at == 0))
        continue;
      text[4 + at] = (gchar) typo;
      upload = parse (text, NULL);
      fail_if (upload && upload->steps->len != 2, "Skipped %s", text + 4);
    }
  }
}
GST_END_TEST;

/* Nor does a long comment hide a mistyped row, wherever it stands. */
GST_START_TEST (test_no_row_is_dropped_in_silence)
{
  static const gchar *const rows[] = { "$3651 $07 drive strength of the lanes",
    "set the drive strength: 13905 7", "3651h;07h;drive strength of the lanes",
    "&H3651,&H07,drive strength of the lanes", "Wait 10 ms for the PLL",
    "l3905,7,drive strength of the lanes", "13905.5|7.5|drive strength here" };

  for (guint i = 0; i < G_N_ELEMENTS (rows); i++) {
    g_autofree gchar *text =
        g_strconcat (__i__ ? "1,2\n" : "\n", rows[i], "\n3,4", NULL);
    g_autoptr (GError) error = NULL;
    g_autoptr (GstAmsUpload) upload = parse (text, &error);
    const gchar *message = upload ? upload->warning : error->message;

    fail_unless (message && strstr (message, "line 2"), "Skipped %s", rows[i]);
  }
}
GST_END_TEST;

/* The syntax of the vendor's and Rockchip's drivers, with made-up values. */
static const gchar driver_in_c[] =
    "// SPDX-License-Identifier: none\n"
    "#ifndef __DEMO_INL__\n"
    "#define __DEMO_INL__\n"
    "#include <linux/clk.h>\n"
    "#define REG_NULL\t\t0xFFFF\n"
    "#define DEMO_FLIP_REG CCI_REG8(0x3221) /* both */\n"
    "#define DEMO_BOTH (0x66U)\n"
    "#define to_demo(sd) \\\n\tcontainer_of(sd, struct demo, subdev)\n"
    "struct demo_reg {\n\tu16 address;\n\tu8 val;\n};\n"
    "static const char * const menu[] = { \"Off // {\", \"It's on\" };\n"
    "static const struct lut gains[] = {\n\t{0x03, 0x20},\n};\n"
    "static const struct size sizes[] = { { 640, 480 } };\n"
    "static const struct demo_reg full_reg[] =\n{\n"
    "\t{0x3001,0x01}, {0x3002, 2},\t// it's {0x3003, 0}\n"
    "//\t{0x3004, 0x04},\n"
    "#if 0\n\t{0x3005, 0x05},\n#else\n\t{ CCI_REG8(0x3006), 0x6 },\n#endif\n"
    "\t{DEMO_REG_DELAY, 0x0a},\n"
    "\t{ DEMO_FLIP_REG,\n\t  DEMO_BOTH, },\n"
    "\t{REG_NULL, 0x00},\n};\n"
    "static const struct demo_mode modes[] = {\n"
    "\t{ .width = 1080, .crop = { .left = 0 }, .regs = full_reg, },\n};\n"
    "static int demo_write(struct demo *demo, u16 reg, u8 val)\n{\n"
    "\tunsigned char data[3] = { reg >> 8, reg & 0xff, val};\n"
    "\tif (data[0] == '{') {\n\t\treturn send(0x3100, 1);\n\t}\n}\n"
    "#endif\n";

/* The syntax of the Jetson kit's scripts, with made-up values. */
static const gchar kit_script[] =
    "# Version 1\nimport time\n\n"
    "def getSensorInfo(imager):\n"
    "    '''Its size.\n    imager.write(1, 1)\n    '''\n"
    "    controlParams = {\n        \"width\" : 640,\n    }\n"
    "    return controlParams\n\n"
    "def resetSensor(imager):\n"
    "    imager.setSensorI2C(0x2d)\n    imager.type(0)  # Reg=8bit\n"
    "    imager.write(0x62, 0x00)\n    time.sleep(50e-6)\n\n"
    "def initSensor(imager):\n"
    "    \"\"\"Uploads.\n    \"\"\"\n"
    "    imager.setSensorI2C(imager.sensori2c)\n    imager.type(1)\n"
    "    imager.read(0x3107)\n    imager.wait(100)\n"
    "    imager.write(0x3001,0x01) # it's first\n\n"
    "#//PLL bypass\n"
    "    imager.write(0x3002, 0x0b )\n"
    "    imager.type(0)\n    imager.write(0x10, 0x08)\n    imager.type(1)\n"
    "    time.sleep(1.5e-3)\n"
    "    #imager.write(0x3003, 0x1e) [gain<2]\n"
    "    calc_glob(imager)\n    trim_restore(imager, rev)\n"
    "    imager.write(0x3004, 4)\n"
    "    return(0)\n\n"
    "def later(imager):\n    imager.write(0x3005, 5)\n";

#define TWO_TABLES \
  "struct reg base[] = { {0x3001, 1} };\nreg_t vga[2] = {\n{0x3002, 2}, {} };"

static const gchar *const programs[][3] = {
  { driver_in_c, NULL, "3001=01 3002=02 3006=06 wait=10 3221=66" },
  { "{0x3001, 0x01},\n{0x3002, 0x02}", NULL, "3001=01 3002=02" },
  { "reg_t t[] = {\n{0x3001, 1}, {0xfffe, 5}, {0xffff, 0}};", NULL,
      "3001=01 wait=5" },
  { "#define A\nconst u16 t[][2] = {\n#ifdef A\n{0x3001, 1}\n#else\n{0x3001, "
    "2}\n#endif\n};",
      NULL, "3001=01" },
  { TWO_TABLES, "vga", "3002=02" },
  { TWO_TABLES, "vga, base", "3002=02 3001=01" },
  { kit_script, NULL, "wait=100 3001=01 3002=0B wait=2 3004=04" },
  { kit_script, "later", "3005=05" },
  { "imager.write(0x3001, 1)\nimager.write(0x3002, 2)", NULL,
      "3001=01 3002=02" },
};

static GstAmsUpload *
parse_table (const gchar *const program[3], GError **error)
{
  return gst_ams_upload_parse ((const guint8 *) program[0], strlen (program[0]),
      program[1], G_MAXUINT8, error);
}

GST_START_TEST (test_programs)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GstAmsUpload) upload = parse_table (programs[__i__], &error);

  fail_unless (upload, "%s", error ? error->message : "");
  fail_if (upload->warning, "%s", upload->warning);
  assert_steps (upload, programs[__i__][2]);
}
GST_END_TEST;

#define TABLE(rows) "static reg t[] = {\n{0x3000, 0},\n" rows "\n};"
#define SCRIPT(lines) \
  "def initSensor(imager):\n  imager.write(0x3000, 0)\n  " lines

static const gchar *const wrong_programs[][3] = {
  { TWO_TABLES, NULL,
      "Set init-table to one of: base (line 1, 1 rows), vga (line 2" },
  { TWO_TABLES, "qvga",
      "no table called qvga. Set init-table to one of: base" },
  { TABLE ("") TABLE (""), "t", "2 tables called t" },
  { "static int gains[] = { 1, 2 };", NULL, "no table of { address, value }" },
  { "0x3000,0", "t", "Unset init-table" },
  { TABLE ("{SLEEP_REG, 1}"), NULL,
      "line 3: \"SLEEP_REG\" has no plain value" },
  { TABLE ("{CCI_REG16(0x3001), 1}"), NULL, "line 3: " },
  { TABLE ("{0x3001, 1 << 3}"), NULL, "line 3: " },
  { TABLE ("{0x30 01, 1}"), NULL, "line 3: " },
  { TABLE ("{0x3001, 010}"), NULL, "line 3: " },
  { TABLE ("{0x3001, 1, 5}"), NULL, "line 3: " },
  { TABLE ("{0x3001, 1} {0x3002, 2}"), NULL, "line 3: " },
  { TABLE ("MORE_ROWS,"), NULL, "line 3: " },
  { TABLE ("{REG_NULL, 0}, {0x3001, 1}"), NULL, "line 3: This row follows" },
  { TABLE ("#if LANES == 2\n{0x3001, 1}\n#endif"), NULL,
      "line 3: This directive" },
  { TABLE ("#include \"more.h\""), NULL, "line 3: This directive" },
  { TABLE ("/* {0x3001, 1}"), NULL,
      "line 1: The table that begins here never" },
  { TABLE ("#ifdef DVP\n{0x3001, 1}\n#endif"), NULL,
      "line 3: \"DVP\" chooses rows" },
  { TABLE ("};\n{0x3001, 1},"), NULL, "line 4: \"{0x3001, 1},\" is outside" },
  { SCRIPT ("imager.write(0x3001, gain)"), NULL,
      "line 3: \"gain\" is not a number" },
  { SCRIPT ("imager.write(0x3001, 1, 0x2d)"), NULL, "line 3: " },
  { SCRIPT ("imager.wirte(0x3001, 1)"), NULL, "line 3: " },
  { SCRIPT ("for i in range(3):\n    imager.write(1, 1)"), NULL, "line 3: " },
  { SCRIPT ("set_mode(imager)"), NULL, "without running the script" },
  { SCRIPT ("if rev == 2:\n    return 0"), NULL, "line 4: " },
  { SCRIPT ("\nimager.write(0x3001, 1)"), NULL,
      "line 4: This line is outside" },
  { SCRIPT ("'''\n  imager.write(0x3001, 1)"), NULL, "line 3: The string" },
  { SCRIPT (""), "init", "no function init." },
};

GST_START_TEST (test_wrong_programs)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GstAmsUpload) upload = parse_table (wrong_programs[__i__], &error);
  const gchar *message = upload ? upload->warning : error->message;

  fail_unless (message && strstr (message, wrong_programs[__i__][2]), "%s",
      message ? message : "Accepted");
}
GST_END_TEST;

typedef struct {
  GstAmsBus bus;
  GstAmsHost host;
  guint8 registers[16];
  GString *log;
} Bus;

static gboolean
bus_read (GstAmsBus *bus, guint16 address, guint8 *value, GError **error)
{
  *value = ((Bus *) bus)->registers[address];
  return TRUE;
}

static gboolean
bus_write (GstAmsBus *bus, guint16 address, guint8 value, GError **error)
{
  Bus *self = (Bus *) bus;

  if (address >= sizeof (self->registers)) {
    g_set_error (error, G_IO_ERROR, G_IO_ERROR_FAILED, "No answer");
    return FALSE;
  }
  self->registers[address] = value;
  g_string_append_printf (self->log, "%u=%u ", address, value);
  return TRUE;
}

static void
bus_delay (GstAmsBus *bus, guint microseconds)
{
  g_string_append_printf (((Bus *) bus)->log, "%uus ", microseconds);
}

static const GstAmsBusOps bus_ops = { bus_read, bus_write, NULL, bus_delay };

static GstAmsUploadVerdict
hook (gpointer data, guint16 address, guint8 *value, GError **error)
{
  if (address == 5)
    *value += 100;
  if (address == 6)
    return GST_AMS_UPLOAD_DROP;
  if (address == 7)
    return GST_AMS_UPLOAD_HOLD;
  if (address != 8 || *value != 3)
    return GST_AMS_UPLOAD_SEND;
  g_set_error (error, G_IO_ERROR, G_IO_ERROR_FAILED, "Refused");
  return GST_AMS_UPLOAD_REFUSE;
}

static GError *
assert_sends (const gchar *text, const gchar *log, const gchar *held_steps)
{
  g_autoptr (GString) sent = g_string_new (NULL);
  g_autoptr (GstAmsUpload) upload = parse (text, NULL);
  g_autoptr (GstAmsUpload) held = gst_ams_upload_new ("held");
  Bus bus = { { &bus_ops, &bus.host }, .log = sent };
  GError *error = NULL;
  gboolean ok =
      gst_ams_upload_send (upload, &bus.bus, hook, NULL, held, &error);

  fail_unless_equals_int (ok, error == NULL);
  fail_unless_equals_string (sent->str, log);
  assert_steps (held, held_steps);
  return error;
}

GST_START_TEST (test_send)
{
  fail_if (assert_sends ("1,6\nBITSET=1,1\nBITCLR=1,4\n5,1\n6,1\nDELAY=2\n7,1",
      "1=6 1=7 1=3 5=101 2000us ", "wait=2 0007=01"));
  /* The hook sees what setting a bit amounts to. */
  assert_error (assert_sends ("8,1\nBITSET=8,2\n1,1", "8=1 ", ""),
      "line 2: Refused");
  assert_error (assert_sends ("1,1\n\n99,1\n2,2", "1=1 ", ""),
      "line 3: No answer");
}
GST_END_TEST;

static Suite *
upload_suite (void)
{
  Suite *suite = suite_create ("upload");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_spellings, 0, G_N_ELEMENTS (spellings));
  tcase_add_test (tests, test_arducam_sections);
  tcase_add_test (tests, test_utf16);
  tcase_add_loop_test (tests, test_mistakes, 0, G_N_ELEMENTS (mistakes));
  tcase_add_test (tests, test_wrong_files);
  tcase_add_test (tests, test_wide_values);
  tcase_add_loop_test (tests, test_no_typo_drops_a_write, 0, 6);
  tcase_add_loop_test (tests, test_no_row_is_dropped_in_silence, 0, 2);
  tcase_add_loop_test (tests, test_programs, 0, G_N_ELEMENTS (programs));
  tcase_add_loop_test (tests, test_wrong_programs, 0,
      G_N_ELEMENTS (wrong_programs));
  tcase_add_test (tests, test_send);
  return suite;
}

GST_CHECK_MAIN (upload);
