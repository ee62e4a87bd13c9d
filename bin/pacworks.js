#!/usr/bin/env node
'use strict';
require('../dist/libs/cli/src/main.js');
