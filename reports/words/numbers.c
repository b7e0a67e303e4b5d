#include "reports/words/numbers.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FEWEST_DIGITS = 3,
    DIGITS_WITHOUT_INTERVAL = 4,
    MOST_DIGITS_FOR_INTERVAL = 6,
    ALL_DIGITS = 17,
    SMALLEST_PLAIN_EXPONENT = -3,
    LARGEST_PLAIN_EXPONENT = 6,
};

#define THIN_SPACE "\u202F"

static void append(PbNumberText *number, const char *text)
{
    g_strlcat(number->text, text, sizeof number->text);
}

static double nearest(double value, int digits, int *exponent)
{
    char text[32];
    snprintf(text, sizeof text, "%.*e", digits - 1, value);
    const char *mark = strchr(text, 'e');
    *exponent = mark ? (int)strtol(mark + 1, NULL, 10) : 0;
    return strtod(text, NULL);
}

static double round_to(double value, int digits, PbRounding rounding)
{
    int exponent = 0;
    const double shown = nearest(value, digits, &exponent);
    if ((value - shown) * rounding <= 0)
        return shown;
    nearest(value, ALL_DIGITS, &exponent);
    return nearest(shown + rounding * pow(10, exponent - digits + 1), digits, &exponent);
}

static bool same_side(double a, double b, double line)
{
    return (a < line) == (b < line) && (a > line) == (b > line);
}

static int digits_for(const PbEstimate *estimate, double value)
{
    const double width = estimate->high - estimate->low;
    if (!(width > 0) || isinf(width))
        return width > 0 ? FEWEST_DIGITS : DIGITS_WITHOUT_INTERVAL;
    const double digits = floor(log10(fabs(value))) - floor(log10(width)) + 2;
    return (int)CLAMP(digits, FEWEST_DIGITS, MOST_DIGITS_FOR_INTERVAL);
}

PbRounded pb_round_within(const PbEstimate *estimate, double value, PbRounding rounding)
{
    if (!isfinite(value) || value == 0)
        return (PbRounded){value, 1};
    for (int digits = digits_for(estimate, value); digits < ALL_DIGITS; digits++) {
        const double shown = round_to(value, digits, rounding);
        if (same_side(shown, value, estimate->at_least) &&
            same_side(shown, value, estimate->at_most) &&
            (*estimate->unit || same_side(shown, value, 1)))
            return (PbRounded){shown, digits};
    }
    return (PbRounded){value, ALL_DIGITS};
}

PbNumberText pb_power_of_ten(int exponent)
{
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    char digits[16];
    snprintf(digits, sizeof digits, "%d", exponent);
    PbNumberText number = {"10"};
    for (const char *at = digits; *at; at++)
        append(&number, *at == '-' ? "⁻" : raised[*at - '0']);
    return number;
}

/* Five digits or more before the point go in groups of three. */
static void append_grouped(PbNumberText *number, const char *digits)
{
    const size_t whole = strcspn(digits, ".");
    for (size_t i = 0; digits[i]; i++) {
        if (whole > 4 && i > 0 && i < whole && (whole - i) % 3 == 0)
            append(number, THIN_SPACE);
        append(number, (char[]){digits[i], '\0'});
    }
}

static PbNumberText set_in_type(double value, int digits)
{
    PbNumberText number = {""};
    append(&number, value < 0 ? "−" : "");
    if (!isfinite(value)) {
        append(&number, isnan(value) ? "–" : "∞");
        return number;
    }
    int exponent = 0;
    nearest(value, digits, &exponent);
    char text[40];
    if (exponent >= SMALLEST_PLAIN_EXPONENT && exponent <= LARGEST_PLAIN_EXPONENT) {
        snprintf(text, sizeof text, "%.*f", MAX(digits - 1 - exponent, 0), fabs(value));
        append_grouped(&number, text);
        return number;
    }
    snprintf(text, sizeof text, "%.*e", digits - 1, fabs(value));
    text[strcspn(text, "e")] = '\0';
    append(&number, text);
    append(&number, THIN_SPACE "×" THIN_SPACE);
    append(&number, pb_power_of_ten(exponent).text);
    return number;
}

PbNumberText pb_number(double value)
{
    int digits = 1;
    for (int exponent = 0; digits < ALL_DIGITS && nearest(value, digits, &exponent) != value;)
        digits++;
    return set_in_type(value, digits);
}

PbNumberText pb_rough_number(double value)
{
    return pb_number(round_to(value, FEWEST_DIGITS, PB_ROUND_NEAREST));
}

static PbNumberText measured(const PbEstimate *estimate, double value, PbRounding rounding)
{
    const PbRounded rounded = pb_round_within(estimate, value, rounding);
    const bool whole = value == floor(value) && fabs(value) < 1e6;
    return whole ? pb_number(value) : set_in_type(rounded.value, rounded.digits);
}

PbNumberText pb_value_of(const PbEstimate *estimate)
{
    return measured(estimate, estimate->value, PB_ROUND_NEAREST);
}

PbNumberText pb_low_of(const PbEstimate *estimate)
{
    return measured(estimate, estimate->low, PB_ROUND_DOWN);
}

PbNumberText pb_high_of(const PbEstimate *estimate)
{
    return measured(estimate, estimate->high, PB_ROUND_UP);
}

PbNumberText pb_count_text(uint64_t count)
{
    char digits[24];
    snprintf(digits, sizeof digits, "%" G_GUINT64_FORMAT, count);
    PbNumberText number = {""};
    append_grouped(&number, digits);
    return number;
}
