/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Register files. Values and delays stay within their limits. */

#include "fuzz.h"

#include "driver/upload.h"

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  guint max_value = size % 2 ? G_MAXUINT16 : G_MAXUINT8, n_writes = 0;
  GError *error = NULL;
  g_autoptr (GstAmsUpload) upload = gst_ams_upload_parse (data, size,
      size % 7 ? NULL : "a,b", max_value, &error);
  guint64 delay = 0;

  fuzz_check_outcome (upload != NULL, &error);
  if (!upload)
    return 0;
  for (guint i = 0; i < upload->steps->len; i++) {
    const GstAmsUploadStep *step =
        &g_array_index (upload->steps, GstAmsUploadStep, i);

    g_assert_true (step->line >= 1 && step->line <= size);
    if (step->action == GST_AMS_UPLOAD_DELAY) {
      delay += step->value;
    } else {
      g_assert_cmpuint (step->value, <=, max_value);
      n_writes++;
    }
  }
  g_assert_cmpuint (n_writes, >, 0);
  g_assert_cmpuint (delay, <=, GST_AMS_UPLOAD_MAX_DELAY_MS);
  return 0;
}

void
fuzz_make_seeds (GPtrArray *seeds)
{
  fuzz_add_text_seeds (seeds,
      "Base settings\nWRITE 0x02 TO 0x1234\nwrite\t17\tto\t4096 # decimal\n"
      "/* two\nlines */\n// done\n");
  fuzz_add_text_seeds (seeds,
      "Address,Value,Comment\n0x0103,0x01,Block.FIELD(1)\n\"0x3018\";\"50\"\n");
  fuzz_add_text_seeds (seeds, "value\taddress\n0x7F\t0x3E01\n");
  fuzz_add_text_seeds (seeds,
      "; a camera\n[camera parameter]\nSIZE = 640, 480\n"
      "[control parameter]\nCODE_BLOCK_START\nfunction f(v) "
      "end\nCODE_BLOCK_END\n"
      "[board parameter]||[dev2]\nVRCMD = 0xD7, 0x4600, 0x0100, 1, 0x00\n"
      "[register parameter]\nREG = 0x0100, 0x00\nDELAY = 10\n"
      "BITSET = 0x3221, 0x60\nBITCLR = 0x3221, 0x06\n"
      "[register parameter][dev3][inf2]\nREG = 1, 2\n");
  fuzz_add_text_seeds (seeds,
      "#ifndef H\n#define R CCI_REG8(0x3221)\n#define F(x) \\\n x\n"
      "static const struct reg a[] = {\n{0x0103,0x01}, /* \"c\" */\n#if 0\n"
      "{1, 2},\n#elif 1\n{ R, (6U) },\n#endif\n#ifdef D\n{3, 4},\n#endif\n"
      "{REG_DELAY, 5},\n{REG_NULL, 0},\n};\nint b[] = { {1, '}'} };\n#endif\n");
  fuzz_add_text_seeds (seeds, "{0x3001, 0x01},\n{0x3002, 0x02},\n");
  fuzz_add_text_seeds (seeds,
      "def initSensor(imager):\n  \"\"\"a\n  \"\"\"\n  imager.type(1) # b\n"
      "  if rev == 2:\n    imager.write(0x401e, 2)\n  else:\n    pass\n"
      "  imager.write(1, 2) if rev == 2 else imager.write(1, 3)\n"
      "  imager.wait(10)\n  time.sleep(5e-3)\n  return(0)\n");
}
