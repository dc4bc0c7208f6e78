delimited[element, separator] -> $element ($separator $element):*
