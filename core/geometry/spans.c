#include "core/geometry/spans.h"

bool spans_remove(span_list *spans, span cut) {
    size_t kept = 0;
    for (size_t i = 0; i < spans->count; i++) {
        span s = spans->at[i];
        if (cut.low > s.low && cut.high < s.high) { /* it splits this one, and meets no other */
            if (!PUSH(*spans, s)) return false;
            for (size_t j = spans->count - 1; j > i; j--) spans->at[j] = spans->at[j - 1];
            spans->at[i].high = cut.low;
            spans->at[i + 1].low = cut.high;
            return true;
        }
        if (cut.low <= s.low)
            s.low = greater(s.low, cut.high);
        else
            s.high = lesser(s.high, cut.low);
        if (s.low < s.high) spans->at[kept++] = s;
    }
    spans->count = kept;
    return true;
}
